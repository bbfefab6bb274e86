\ Dividing by a number that changes.
: prime? ( n -- flag ) 3 begin 2dup dup * < 0= while 2dup mod 0= if 2drop 0 exit then 2 + repeat 2drop 1 ;
: main ( -- n ) 0 500000 0 do i 2 * 3 + prime? + loop ;
main . bye
