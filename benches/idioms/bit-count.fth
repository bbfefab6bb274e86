\ Counting bits.
require loops
: bits ( u -- n ) 0 swap begin dup if dup 1- and swap 1+ swap repeat drop ;
: main ( -- n ) 0 6000000 for i bits + next ;
main . bye
