\ A division by zero that is caught.
variable zero
: risky ( n -- n ) zero @ / ;
: main ( -- n ) 0 100000 for i ['] risky catch nip + next ;
main . bye
