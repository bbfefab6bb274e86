\ A table of primitives.
create table 4 cells allot
' + table !   ' xor table cell+ !   ' - table 2 cells + !   ' or table 3 cells + !
: main ( -- n ) 0 30000000 0 do i dup 3 and cells table + @ execute loop ;
main . bye
