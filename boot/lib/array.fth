\ Arrays of cells that grow.
\
\ An array is the address of its cells, their number, and the number that there is room for.

require heap

\ The address of the number of cells.
: (array-size) ( array -- a ) cell+ ;
\ The address of the number that there is room for.
: (array-room) ( array -- a ) 2 cells + ;

\ Make an empty array.
: array-new ( -- array ) 3 cells allocate throw  dup 3 cells 0 fill ;
\ Give an array back.
: array-free ( array -- ) dup @ ?dup if free throw then  free throw ;
\ The number of cells in an array.
: array-size ( array -- n ) (array-size) @ ;
\ The address of the cells and their number, until the array next grows.
: array-cells ( array -- a n ) dup @ swap array-size ;
\ The address of cell k, which must be there.
: array-at ( k array -- a ) 2dup array-size u< 0= abort" array index out of range"  @ swap cells + ;
\ Fetch cell k.
: array@ ( k array -- x ) array-at @ ;
\ Store in cell k.
: array! ( x k array -- ) array-at ! ;

\ Make room for twice as many cells, and a few more.
: (array-grow) ( array -- )
    >r r@ (array-room) @ 4 + 2 *  r@ @ over cells resize throw r@ !  r> (array-room) ! ;
\ Add a cell at the end.
: array-push ( x array -- )
    dup array-size over (array-room) @ = if dup (array-grow) then
    dup array-size swap  1 over (array-size) +!  array! ;
\ Take the last cell away.
: array-pop ( array -- x ) >r r@ array-size 1- r@ array@  -1 r> (array-size) +! ;
