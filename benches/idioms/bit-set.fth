\ A set of numbers as bits.
131072 var set
: bit ( n -- mask addr ) 1 over 7 and lshift swap 3 rshift set + ;
: flip ( n -- ) bit tuck c@ xor swap c! ;
: main ( -- n ) 0 15000000 for i 40503 * $FFFFF and dup flip bit c@ and + next ;
main . bye
