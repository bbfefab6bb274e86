\ Copying records of three cells.
create records 3100 allot
: record ( n -- addr ) 127 and 24 * records + ;
: main ( -- n ) 7 records !  20000000 0 do i record i 1+ record 24 move loop  5 record @ ;
main . bye
