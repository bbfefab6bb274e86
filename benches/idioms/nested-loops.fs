\ Four short loops, one inside the other.
: main ( -- n ) 0 40000 0 do 10 0 do 10 0 do 10 0 do i j xor + loop loop loop loop ;
main . bye
