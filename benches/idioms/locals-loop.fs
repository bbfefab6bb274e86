\ A loop that keeps its state in locals.
: steps ( n -- n ) 0 1 {: n a b :} n 0 do a b + $FFFFFF and b to a to b loop a ;
: main ( -- n ) 0 40000 0 do 1000 steps + loop ;
main . bye
