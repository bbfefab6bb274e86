\ Loops that push `size` cells on the return stack, and pop them again. Sizes: 20 28, 100 200.
: work ( n1 -- n2 ) size begin dup while over >r 1- repeat drop  size begin dup while swap r> + swap 1- repeat drop ;
: main ( -- n ) 1 30000000 size / 0 do work i xor loop ;
main . bye
