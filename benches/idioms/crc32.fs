\ A checksum from a table.
create table 256 cells allot
: entry ( byte -- x ) 8 0 do dup 1 and if 1 rshift $EDB88320 xor else 1 rshift then loop ;
: crc ( x1 byte -- x2 ) over xor 255 and cells table + @ swap 8 rshift xor ;
: main ( -- n ) 256 0 do i entry i cells table + ! loop  $FFFFFFFF 30000000 0 do i crc loop ;
main . bye
