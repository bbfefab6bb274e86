\ A checksum from a table.
256 cells var table
: entry ( byte -- x ) 8 for dup 1 and if 1 rshift $EDB88320 xor else 1 rshift then next ;
: crc ( x1 byte -- x2 ) over xor 255 and cells table + @ swap 8 rshift xor ;
: main ( -- n ) 256 for i entry i cells table + ! next  $FFFFFFFF 30000000 for i crc next ;
main . bye
