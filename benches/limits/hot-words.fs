\ A program of `size` words that are all hot. Sizes: 500 1000.
create table size cells allot
: make ( -- ) size 0 do :noname ]] 8 0 do dup 1 and if [[ i ]] literal + then 2/ i xor loop ; [[ table i cells + ! loop ;
: main ( -- n ) make 1 12000000 size / 0 do size 0 do table i cells + @ execute loop loop ;
main . bye
