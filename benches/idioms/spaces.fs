\ Padding with spaces.
: main ( -- n ) 1500000 0 do i 31 and spaces cr loop 0 ;
main . bye
