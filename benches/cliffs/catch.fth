\ catch in a loop, with a throw every other time.
: risky ( n -- ) 1 and throw ;
: main ( -- n ) 0 4000000 for i ['] risky catch if drop 1+ then next ;
main . cr
