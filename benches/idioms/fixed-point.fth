\ Scaling with `*/`.
: main ( -- n ) 0 30000000 for i 355 113 */ + next ;
main . bye
