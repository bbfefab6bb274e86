\ Moving a kilobyte.
create area 8192 allot
: main ( -- n ) 7 area c!  5000000 0 do area area 2048 + i 1023 and + 1024 move loop  area 2048 + c@ ;
main . bye
