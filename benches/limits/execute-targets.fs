\ An `execute` that runs `size` different words in an irregular order. Sizes: 4 5, 11 12, 96 104.
create table size cells allot   create code 256 allot
: make ( -- ) size 0 do :noname i ]] literal + 1 xor ; [[ table i cells + ! loop ;  make
: shuffle ( -- ) 1 256 0 do 1103515245 * 12345 + dup 16 rshift $7FFF and size mod code i + c! loop drop ;
: main ( -- n ) shuffle 0 100000 0 do 256 0 do code i + c@ cells table + @ execute loop loop ;
main . bye
