\ Hash tables.
\
\ A map has strings as keys and cells as values. It is the address of a header of three cells: the address of the
\ buckets, the number of buckets, and the number of keys. A bucket is a cell that starts a linked list of nodes.
\ A node has three cells and then the bytes of its key. The cells are the next node, the value, and the key's length.

require heap   require loops

\ Return the address of the field that holds the number of buckets, which is a power of 2.
: (map-buckets) ( map -- addr ) cell+ ;
\ Return the address of the field that holds the number of keys.
: (map-size) ( map -- addr ) 2 cells + ;
\ Return the address of a node's value.
: (map-value) ( node -- addr ) cell+ ;
\ Return a node's key.
: (map-key) ( node -- addr u ) dup 3 cells + swap 2 cells + @ ;

\ The value that the 32-bit FNV-1a hash starts from.
$811C9DC5 constant (fnv-basis) ( -- u )
\ The factor by which the 32-bit FNV-1a hash multiplies after each byte.
$01000193 constant (fnv-prime) ( -- u )
\ Return the FNV-1a hash of a string, with higher bits mixed into the low bits that choose the bucket.
: (map-hash) ( addr u -- hash )
    (fnv-basis) swap ?for  over i + c@ xor (fnv-prime) *  ?next nip
    dup #15 rshift xor ;
\ Return the address of the bucket for a key.
: (map-bucket) ( addr u map -- bucket ) >r (map-hash) r@ (map-buckets) @ 1- and cells r> @ + ;
\ Return the address of the cell that points to a key's node. If the key is missing, that cell holds 0.
: (map-find) ( addr u map -- link )
    +L z! y! x!  x@ y@ z@ (map-bucket) begin            ( link )
        dup @ dup if (map-key) x@ y@ compare then       ( link n )  \ n is 0 at a match, and at the end of the list.
        0= if -L exit then  @
    again ;
\ Allocate n empty buckets for a map. The caller frees the old buckets.
: (map-clear) ( n map -- )
    >r dup cells dup allocate throw                     ( n bytes buckets ) ( R: map )
    dup rot 0 fill  r@ !  r> (map-buckets) ! ;
\ Run xt ( node extra -- ) on each node of a list. The link is read first, so xt may relink or free the node.
: (map-chain) ( node extra xt -- )
    +L z! y! x!  begin
        x@ 0= if -L exit then
        x@ dup @ x! y@ z@                               ( node extra xt )
        +L execute -L                                   \ A new locals frame protects x, y and z from xt.
    again ;
\ Run xt ( node extra -- ) on each node in n buckets.
: (map-nodes) ( buckets n extra xt -- ) +L z! y! swap x!  ?for  x@ i cells + @ y@ z@ (map-chain)  ?next -L ;
\ Return the address and the number of a map's buckets.
: (map-all) ( map -- buckets n ) dup @ swap (map-buckets) @ ;
\ Insert a node at the front of the bucket for its key.
: (map-link) ( node map -- )
    over (map-key) rot (map-bucket)                     ( node bucket )
    2dup @ swap !  ! ;
\ Move the nodes of a map into four times as many buckets, and free the old buckets.
: (map-grow) ( map -- )
    >r r@ (map-all)  dup 4 * r@ (map-clear)             ( old-buckets n ) ( R: map )
    over swap r> ['] (map-link) (map-nodes)  free throw ;
\ Add a key that the map does not have yet, with the value 0. The map grows first if it has a key for each bucket.
: (map-add) ( addr u map -- node )
    +L z! y! x!  z@ (map-size) @ z@ (map-buckets) @ = if z@ (map-grow) then
    y@ 3 cells + allocate throw                         ( node )
    0 over (map-value) !  y@ over 2 cells + !  x@ over (map-key) move
    dup z@ (map-link)  1 z@ (map-size) +!  -L ;

\ The number of buckets in a new map.
8 constant (map-min-buckets) ( -- n )
\ Allocate an empty map. The caller frees it with `map-free`.
: map-new ( -- map ) 3 cells allocate throw  (map-min-buckets) over (map-clear)  0 over (map-size) ! ;
\ Return the number of keys in a map.
: map-size ( map -- n ) (map-size) @ ;
\ Return the address of the value for the key addr1 u. A missing key is copied into the map, with the value 0.
: map-at ( addr1 u map -- addr2 )
    >r 2dup r@ (map-find) @                             ( addr1 u node|0 ) ( R: map )
    ?dup if nip nip rdrop else r> (map-add) then (map-value) ;
\ Set the value for the key addr u to x. The map keeps its own copy of the key.
: map! ( x addr u map -- ) map-at ! ;
\ Return the value for the key addr u and true, or 0 and false if the key is missing.
: map@ ( addr u map -- x flag )
    (map-find) @ dup if (map-value) @ 0 0= else 0 then ;        \ `0 0=` is the dialect's own true, 1 or -1.
\ Remove the key addr u from a map. Do nothing if the key is missing.
: map-remove ( addr u map -- )
    dup >r (map-find) dup @                             ( link node|0 ) ( R: map )
    dup if  dup @ rot !  free throw  -1 r> (map-size) +!  else 2drop rdrop then ;
\ Run xt ( addr u x -- ) on a node's key and value.
: (map-visit) ( node xt -- ) >r dup (map-key) rot (map-value) @ r> execute ;
\ Run xt ( addr u x -- ) on each key and its value, in any order. xt may remove that key, but must not add keys.
: map-each ( map xt -- ) >r (map-all) r> ['] (map-visit) (map-nodes) ;
\ Free a node. The extra cell, which `(map-nodes)` passes, is ignored.
: (map-drop) ( node extra -- ) drop free throw ;
\ Free a map and its copies of the keys. Memory that its values point to is not freed.
: map-free ( map -- ) dup (map-all) 0 ['] (map-drop) (map-nodes)  dup @ free throw  free throw ;
