\ An `execute` that runs `size` words of one `does>`. Sizes: 4 5, 120 136.
: adder ( n "name" -- ) create , does> @ + ;
create table size cells allot   create code 256 allot
: make ( -- ) size 0 do i noname adder latestxt table i cells + ! loop ;  make
: shuffle ( -- ) 1 256 0 do 1103515245 * 12345 + dup 16 rshift $7FFF and size mod code i + c! loop drop ;
: main ( -- n ) shuffle 0 200000 0 do 256 0 do code i + c@ cells table + @ execute loop loop ;
main . bye
