\ Copying records of three cells.
3100 var records
: record ( n -- addr ) 127 and 24 * records + ;
: main ( -- n ) 7 records !  20000000 for i record i 1+ record 24 cmove next  5 record @ ;
main . bye
