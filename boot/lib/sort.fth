\ Sorting cells in place, by heapsort.
\
\ Meanwhile x is their address, y the size of the heap, and z the test.

require loops

\ The address of cell k.
: (sort-at) ( k -- a ) cells x@ + ;
\ Does cell j come before cell k?
: (sort-before?) ( j k -- f ) >r (sort-at) @ r> (sort-at) @  z@ +L execute -L ;
\ Exchange two cells.
: (sort-swap) ( j k -- ) (sort-at) swap (sort-at)  over @ over @ >r swap !  r> swap ! ;
\ Let cell k sink to its place in the heap.
: (sort-sift) ( k -- )
    begin  dup dup + 1+  dup y@ >= if 2drop exit then
        dup 1+ y@ < if dup dup 1+ (sort-before?) if 1+ then then
        2dup (sort-before?) 0= if 2drop exit then  tuck (sort-swap)
    again ;
\ Sort n cells; xt says whether its first cell comes before its second. Equal ones may change places.
: sort ( a n xt -- )
    +L z! y! x!  y@ ?for y@ 1- i - (sort-sift) ?next
    y@ 1- ?for  y@ 1- y!  0 y@ (sort-swap)  0 (sort-sift)  ?next -L ;
