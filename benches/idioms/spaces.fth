\ Padding with spaces.
: main ( -- n ) 1500000 for i 31 and spaces cr next 0 ;
main . bye
