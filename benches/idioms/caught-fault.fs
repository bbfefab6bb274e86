\ A division by zero that is caught.
variable zero
: risky ( n -- n ) zero @ / ;
: main ( -- n ) 0 100000 0 do i ['] risky catch nip + loop ;
main . bye
