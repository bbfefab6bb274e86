\ A loop that keeps `size` cells on the stack, and uses the deepest. Sizes: 11 14, 62 66.
: cells-of-zero ( -- ... ) size 0 do 0 loop ;
: main ( -- n ) cells-of-zero 50000000 0 do [ size 1- ] literal pick + i xor loop ;
main . bye
