\ Four short loops, one inside the other.
: main ( -- n ) 0 40000 for 10 for 10 for 10 for i j xor + next next next next ;
main . bye
