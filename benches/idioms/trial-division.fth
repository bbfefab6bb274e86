\ Dividing by a number that changes.
require loops
: prime? ( n -- flag ) 3 begin 2dup dup * < 0= if 2dup mod 0= if 2drop 0 exit then 2 + repeat 2drop 1 ;
: main ( -- n ) 0 500000 for i 2 * 3 + prime? + next ;
main . bye
