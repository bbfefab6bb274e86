\ Moving a kilobyte.
8192 var area
: main ( -- n ) 7 area c!  5000000 for area area 2048 + i 1023 and + 1024 cmove next  area 2048 + c@ ;
main . bye
