\ Clearing short records.
4096 var records
: main ( -- n ) 15000000 for records i 2047 and +  i 31 and 8 +  i fill next  records c@ ;
main . bye
