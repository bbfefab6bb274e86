\ A table of primitives.
4 cells var table
' + table !   ' xor table cell+ !   ' - table 2 cells + !   ' or table 3 cells + !
: main ( -- n ) 0 30000000 for i dup 3 and cells table + @ execute next ;
main . bye
