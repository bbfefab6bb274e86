\ Building, counting and freeing trees on the heap.
require heap
: build ( depth -- tree )
    dup 0= if exit then  1- dup recurse swap recurse  2 cells allocate throw >r  r@ !  r@ cell+ !  r> ;
: fell ( tree -- count ) dup 0= if exit then  dup @ recurse over cell+ @ recurse + 1+  swap free throw ;
: main ( -- n ) 0 200 for 14 build fell + next ;
main . bye
