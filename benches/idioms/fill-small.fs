\ Clearing short records.
create records 4096 allot
: main ( -- n ) 15000000 0 do records i 2047 and +  i 31 and 8 +  i fill loop  records c@ ;
main . bye
