\ Sorting.
\
\ `sort` is a heapsort, which works in place. While it runs, the local x is the address of the cells, y is the number
\ of cells in the heap, and z is the comparison. The children of cell k are the cells 2k+1 and 2k+2.

require loops

\ Return the address of the cell at an index.
: (sort-at) ( index -- addr ) cells x@ + ;
\ Does the cell at index1 belong before the cell at index2?
: (sort-before?) ( index1 index2 -- flag )
    >r (sort-at) @ r> (sort-at) @                       ( x1 x2 )
    z@ +L execute -L ;                                  \ A new locals frame protects x, y and z from the comparison.
\ Exchange the cells at two indexes.
: (sort-swap) ( index1 index2 -- ) (sort-at) swap (sort-at)  over @ over @ >r swap !  r> swap ! ;
\ Move the cell at an index down the heap until it belongs before neither of its children.
: (sort-sift) ( index -- )
    begin
        dup dup + 1+                                    ( parent child )
        dup y@ >= if 2drop exit then
        dup 1+ y@ < if dup dup 1+ (sort-before?) if 1+ then then        \ Choose the child that belongs later.
        2dup (sort-before?) 0= if 2drop exit then
        tuck (sort-swap)                                ( child )
    again ;
\ Sort n cells in place. xt ( x1 x2 -- flag ) returns true if x1 belongs before x2. The sort is not stable.
: sort ( addr n xt -- )
    +L z! y! x!
    y@ ?for y@ 1- i - (sort-sift) ?next                                 \ Build the heap.
    y@ 1- ?for  y@ 1- y!  0 y@ (sort-swap)  0 (sort-sift)  ?next        \ Move each root to the end of the heap.
    -L ;
