\ A set of numbers as bits.
create set 131072 allot  set 131072 erase
: bit ( n -- mask addr ) 1 over 7 and lshift swap 3 rshift set + ;
: flip ( n -- ) bit tuck c@ xor swap c! ;
: main ( -- n ) 0 15000000 0 do i 40503 * $FFFFF and dup flip bit c@ and + loop ;
main . bye
