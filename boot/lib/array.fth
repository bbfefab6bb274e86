\ Growable arrays.
\
\ An array is the address of a header of three cells: the address of the elements, the number of elements, and the
\ capacity. Each element is a cell, and indexes start at 0. The header and the elements are on the heap.

require heap

\ Return the address of the field that holds the number of elements.
: (array-size) ( array -- addr ) cell+ ;
\ Return the address of the field that holds the capacity.
: (array-room) ( array -- addr ) 2 cells + ;

\ Allocate an empty array. The caller frees it with `array-free`.
: array-new ( -- array ) 3 cells allocate throw  dup 3 cells 0 fill ;
\ Free an array. Memory that its elements point to is not freed.
: array-free ( array -- ) dup @ ?dup if free throw then  free throw ;
\ Return the number of elements in an array.
: array-size ( array -- n ) (array-size) @ ;
\ Return the address and the number of an array's elements. The address is valid until the array next grows.
: array-cells ( array -- addr n ) dup @ swap array-size ;
\ Return the address of an element, which is valid until the array next grows. Throw if the index is out of range.
: array-at ( index array -- addr ) 2dup array-size u< 0= abort" array index out of range"  @ swap cells + ;
\ Fetch the element at an index. The first element has index 0.
: array@ ( index array -- x ) array-at @ ;
\ Store x in the element at an index. The element must already exist.
: array! ( x index array -- ) array-at ! ;

\ Double the capacity of an array, and add a little so that an empty array grows too.
: (array-grow) ( array -- )
    >r r@ (array-room) @ 4 + 2 *                        ( capacity ) ( R: array )
    r@ @ over cells resize throw r@ !
    r> (array-room) ! ;
\ Append x to an array, which grows if it is full.
: array-push ( x array -- )
    dup array-size over (array-room) @ = if dup (array-grow) then
    dup array-size swap                                 ( x index array )
    1 over (array-size) +!  array! ;
\ Remove the last element of an array and return it. Throw if the array is empty.
: array-pop ( array -- x ) >r r@ array-size 1- r@ array@  -1 r> (array-size) +! ;
