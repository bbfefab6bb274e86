\ Hash tables that remember the order of their keys.
\
\ A map has strings as keys and cells as values. Each key has a node on the heap, which is in two lists. One is the chain
\ of the key's bucket. The other is a ring, in the order in which the keys were added, that starts and ends at the map's
\ own header. So the first two fields of the header are those of a node.

require heap   require loops

\ Return the address of the field that points to the next node in the ring.
: (map-later) ( node -- addr ) ;
\ Return the address of the field that points to the previous node in the ring.
: (map-earlier) ( node -- addr ) cell+ ;
\ Return the address of the field that points to the next node in the same bucket.
: (map-chained) ( node -- addr ) 2 cells + ;
\ Return the address of a node's value.
: (map-value) ( node -- addr ) 3 cells + ;
\ Return the address of the field that holds the hash of a node's key.
: (map-hashed) ( node -- addr ) 4 cells + ;
\ Return the address of the field that holds the length of a node's key.
: (map-length) ( node -- addr ) 5 cells + ;
\ The size of a header, and of a node without the bytes of its key.
6 cells constant (/map) ( -- n )
\ Return a node's key.
: (map-key) ( node -- addr u ) dup (/map) + swap (map-length) @ ;
\ Return the address of the field that points to the buckets.
: (map-buckets) ( map -- addr ) 2 cells + ;
\ Return the address of the field that holds the number of buckets less 1. That number is a power of 2.
: (map-mask) ( map -- addr ) 3 cells + ;
\ Return the address of the field that holds the number of keys.
: (map-size) ( map -- addr ) 4 cells + ;
\ Return the address of the one bucket that a small map has, which is in its header.
: (map-small-bucket) ( map -- addr ) 5 cells + ;
\ The most keys in a small map.
8 constant (map-small) ( -- n )

\ The value that the 32-bit FNV-1a hash starts from.
$811C9DC5 constant (fnv-basis) ( -- u )
\ The factor by which the 32-bit FNV-1a hash multiplies after each byte.
$01000193 constant (fnv-prime) ( -- u )
\ Return the FNV-1a hash of a string, with higher bits mixed into the low bits that choose the bucket.
: (map-hash) ( addr u -- hash )
    (fnv-basis) swap ?for  over i + c@ xor (fnv-prime) *  ?next nip
    dup #15 rshift xor ;
\ Return the address of the bucket for a hash.
: (map-bucket) ( hash map -- bucket ) tuck (map-mask) @ and cells swap (map-buckets) @ + ;
\ Return the address of the cell that points to the node of the key in x and y, or that holds 0 if there is none.
: (map-search) ( hash map -- link )
    over >r (map-bucket) begin                          ( link ) ( R: hash )
        dup @ 0= if rdrop exit then
        dup @ (map-hashed) @ r@ = if  dup @ (map-key) x@ y@ compare 0= if rdrop exit then  then
        @ (map-chained)
    again ;
\ Return the address of the cell that points to a key's node. If the key is missing, that cell holds 0.
: (map-find) ( addr u map -- link ) +L -rot y! x!  x@ y@ (map-hash) swap (map-search) -L ;
\ Run xt ( node map -- ) on each node in order. The link is read first, so xt may free the node.
: (map-nodes) ( map xt -- )
    +L z! dup y! (map-later) @ x!  begin
        x@ y@ = if -L exit then
        x@ dup (map-later) @ x! y@ z@                   ( node map xt )
        +L execute -L                                   \ A new locals frame protects x, y and z from xt.
    again ;
\ Insert a node at the front of the bucket for its key.
: (map-chain) ( node map -- ) over (map-hashed) @ swap (map-bucket)  2dup @ swap (map-chained) !  ! ;
\ Free the buckets of a map, unless the map is small.
: (map-free-buckets) ( map -- ) dup (map-mask) @ if (map-buckets) @ free throw else drop then ;
\ Give a map four buckets for each of its keys. The number of keys is a power of 2.
: (map-grow) ( map -- )
    +L x!  x@ (map-size) @ 4 * y!
    y@ cells allocate throw  dup y@ cells 0 fill
    x@ (map-free-buckets)  x@ (map-buckets) !  y@ 1- x@ (map-mask) !
    x@ ['] (map-chain) (map-nodes) -L ;
\ Make node2 follow node1 in the ring.
: (map-join) ( node1 node2 -- ) 2dup (map-earlier) !  swap (map-later) ! ;
\ Add the key in x and y to the map in z, with the value 0. The map grows first if it has a key for each bucket.
: (map-add) ( hash -- node )
    z@ (map-size) @  z@ (map-mask) @ 1+ (map-small) max = if z@ (map-grow) then
    y@ (/map) + allocate throw  tuck (map-hashed) !     ( node )
    0 over (map-value) !  y@ over (map-length) !  x@ over (map-key) move
    z@ (map-earlier) @ over (map-join)  dup z@ (map-join)
    dup z@ (map-chain)  1 z@ (map-size) +! ;

\ Allocate an empty map. The caller frees it with `map-free`.
: map-new ( -- map )
    (/map) allocate throw  dup (/map) 0 fill
    dup dup (map-join)  dup (map-small-bucket) over (map-buckets) ! ;
\ Return the number of keys in a map.
: map-size ( map -- n ) (map-size) @ ;
\ Return the address of the value for the key addr1 u. A missing key is copied into the map, with the value 0.
: map-at ( addr1 u map -- addr2 )
    +L z! y! x!  x@ y@ (map-hash) dup z@ (map-search) @ ( hash node|0 )
    dup if nip else drop (map-add) then (map-value) -L ;
\ Set the value for the key addr u to x. The map keeps its own copy of the key.
: map! ( x addr u map -- ) map-at ! ;
\ Return the value for the key addr u and true, or 0 and false if the key is missing.
: map@ ( addr u map -- x flag )
    (map-find) @ dup if (map-value) @ 0 0= else 0 then ;        \ `0 0=` is the dialect's own true, 1 or -1.
\ Remove the key addr u from a map. Do nothing if the key is missing.
: map-remove ( addr u map -- )
    dup >r (map-find) dup @ dup 0= if 2drop rdrop exit then     ( link node ) ( R: map )
    dup (map-chained) @ rot !
    dup (map-earlier) @ over (map-later) @ (map-join)
    free throw  -1 r> (map-size) +! ;
\ Run xt ( addr u x -- ) on each key and its value, oldest first. xt may remove that key, but must not add keys.
: map-each ( map xt -- )
    +L z! dup y! (map-later) @ x!  begin
        x@ y@ = if -L exit then
        x@ (map-key) x@ (map-value) @  x@ (map-later) @ x!
        z@ +L execute -L
    again ;
\ Free a node.
: (map-drop) ( node map -- ) drop free throw ;
\ Free a map and its copies of the keys. Memory that its values point to is not freed.
: map-free ( map -- ) dup ['] (map-drop) (map-nodes)  dup (map-free-buckets)  free throw ;
