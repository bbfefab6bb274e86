\ Count the words of standard input, and list them in order.  qwc tally.fth < file

require map   require sort   require strings

text-new const no-break  $A0 no-break text-xemit        \ the no-break space, which word processors put between words
map-new const counts
array-new const entries                 \ each is the address of a word's address, length and count

: count-word ( a n -- ) fold-case counts map-at  1 swap +! ;
: count-line ( a n -- ) no-break text@ s"  " replace  2dup ['] count-word each-word  drop free throw ;

: note ( a n count -- ) +L3 3 cells allocate throw  x@ over !  y@ over cell+ !  z@ over 2 cells + !  entries array-push -L ;
: text ( entry -- a n ) dup @ swap cell+ @ ;
: before? ( entry entry -- f ) >r text r> text compare 0< ;
: show ( entry -- ) dup 2 cells + ? text type cr ;

stdin ' count-line each-line
counts ' note map-each
entries array-cells ' before? sort
entries array-size ?for i entries array@ show ?next
