\ Hash tables from strings to cells.
\
\ A map is the address of its buckets, their number, and the number of keys. A bucket is a
\ chain of nodes, and a node is the next node, a value, and the length and bytes of a key.

require heap   require loops

\ The address of the number of buckets, which is a power of 2.
: (map-buckets) ( map -- a ) cell+ ;
\ The address of the number of keys.
: (map-size) ( map -- a ) 2 cells + ;
\ The address of a node's value.
: (map-value) ( node -- a ) cell+ ;
\ A node's key.
: (map-key) ( node -- a n ) dup 3 cells + swap 2 cells + @ ;

\ The FNV-1a hash of a string, folded so that its low bits are good.
: (map-hash) ( a n -- u ) $811C9DC5 swap ?for  over i + c@ xor $01000193 *  ?next nip  dup #15 rshift xor ;
\ The bucket for a key.
: (map-bucket) ( a n map -- a ) >r (map-hash) r@ (map-buckets) @ 1- and cells r> @ + ;
\ The address that holds the node of a key, or else the 0 at the end of its chain.
: (map-find) ( a n map -- link )
    +L z! y! x!  x@ y@ z@ (map-bucket) begin
        dup @ dup if (map-key) x@ y@ compare then  0= if -L exit then  @
    again ;
\ Give a map n empty buckets.
: (map-clear) ( n map -- ) >r dup cells dup allocate throw  dup rot 0 fill  r@ !  r> (map-buckets) ! ;
\ Run xt on each node of a chain, and x. It may change the node's link.
: (map-chain) ( node x xt -- )
    +L z! y! x!  begin x@ 0= if -L exit then  x@ dup @ x! y@ z@ +L execute -L  again ;
\ The same for each of n buckets.
: (map-nodes) ( buckets n x xt -- ) +L z! y! swap x!  ?for  x@ i cells + @ y@ z@ (map-chain)  ?next -L ;
\ A map's buckets and their number.
: (map-all) ( map -- buckets n ) dup @ swap (map-buckets) @ ;
\ Put a node in its bucket.
: (map-link) ( node map -- ) over (map-key) rot (map-bucket)  2dup @ swap !  ! ;
\ Give a map four times as many buckets.
: (map-grow) ( map -- )
    >r r@ (map-all)  dup 4 * r@ (map-clear)  over swap r> ['] (map-link) (map-nodes)  free throw ;
\ Add a key that a map lacks, with the value 0.
: (map-add) ( a n map -- node )
    +L z! y! x!  z@ (map-size) @ z@ (map-buckets) @ = if z@ (map-grow) then
    y@ 3 cells + allocate throw  0 over (map-value) !  y@ over 2 cells + !  x@ over (map-key) move
    dup z@ (map-link)  1 z@ (map-size) +!  -L ;

\ Make an empty map.
: map-new ( -- map ) 3 cells allocate throw  8 over (map-clear)  0 over (map-size) ! ;
\ The number of keys in a map.
: map-size ( map -- n ) (map-size) @ ;
\ The address of a key's value. A new key is copied, and starts at 0.
: map-at ( a n map -- a ) >r 2dup r@ (map-find) @ ?dup if nip nip rdrop else r> (map-add) then (map-value) ;
\ Set a key's value.
: map! ( x a n map -- ) map-at ! ;
\ A key's value and true, or 0 and false.
: map@ ( a n map -- x f ) (map-find) @ dup if (map-value) @ 0 0= else 0 then ;
\ Take a key away, if it is there.
: map-remove ( a n map -- )
    dup >r (map-find) dup @ dup if  dup @ rot !  free throw  -1 r> (map-size) +!  else 2drop rdrop then ;
\ Run xt on a node's key and value.
: (map-visit) ( node xt -- ) >r dup (map-key) rot (map-value) @ r> execute ;
\ Run xt on each key and its value, in no set order. It may remove that key, but add none.
: map-each ( map xt -- ) >r (map-all) r> ['] (map-visit) (map-nodes) ;
\ Give a node back.
: (map-drop) ( node x -- ) drop free throw ;
\ Give a map back, with its keys.
: map-free ( map -- ) dup (map-all) 0 ['] (map-drop) (map-nodes)  dup @ free throw  free throw ;
