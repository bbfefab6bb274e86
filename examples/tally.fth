\ Count the words of standard input, and list them in order.  qwc tally.fth < file

require map   require sort   require strings

map-new const counts
array-new const entries                 \ each is the address of a word's address, length and count

: count-word ( a n -- ) lowercase counts map-at  1 swap +! ;
: count-line ( a n -- ) ['] count-word each-word ;

: note ( a n count -- ) +L3 3 cells allocate throw  x@ over !  y@ over cell+ !  z@ over 2 cells + !  entries array-push -L ;
: text ( entry -- a n ) dup @ swap cell+ @ ;
: before? ( entry entry -- f ) >r text r> text compare 0< ;
: show ( entry -- ) dup 2 cells + ? text type cr ;

stdin ' count-line each-line
counts ' note map-each
entries array-cells ' before? sort
entries array-size ?for i entries array@ show ?next
