\ Reversing a linked list.
require loops
2000 cells var nodes
: reverse ( list1 -- list2 ) 0 swap begin dup if dup @ >r tuck ! r> repeat drop ;
: main ( -- n ) 0 1000 for nodes i 2 * cells + tuck ! i over cell+ ! next  40001 for reverse next cell+ @ ;
main . bye
