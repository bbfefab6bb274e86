\ A move of a constant `size` bytes. Sizes: 96 97.
create from 256 allot   create into 256 allot
: main ( -- ) 20000000 0 do from i 63 and + into size move loop ;
main bye
