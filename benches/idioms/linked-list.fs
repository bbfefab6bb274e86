\ Reversing a linked list.
create nodes 2000 cells allot
: reverse ( list1 -- list2 ) 0 swap begin dup while dup @ >r tuck ! r> repeat drop ;
: main ( -- n ) 0 1000 0 do nodes i 2 * cells + tuck ! i over cell+ ! loop  40001 0 do reverse loop cell+ @ ;
main . bye
