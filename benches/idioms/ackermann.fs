\ Deep recursion with tail calls.
: ack ( m n -- n )
    over 0= if nip 1+ exit then  dup 0= if drop 1- 1 recurse exit then  over swap 1- recurse swap 1- swap recurse ;
: main ( -- n ) 0 40 0 do 3 7 ack + loop ;
main . bye
