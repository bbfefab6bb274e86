\ Reversing the digits of a number on the return stack.
require loops
: reversed ( n1 -- n2 )
    -1 >r begin 10 /mod swap >r dup 0= until  1 begin r> dup 0< 0= if over * rot + swap 10 * repeat 2drop ;
: main ( -- n ) 0 3000000 for i reversed + next ;
main . bye
