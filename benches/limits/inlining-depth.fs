\ Calls that are nested `size` deep. Sizes: 30 34.
: work ( n -- n ) 3 xor ;
: nest ( -- ) size 1 do s" : work work 1+ ;" evaluate loop ;  nest
: main ( -- n ) 0 50000000 0 do work i xor loop ;
main . bye
