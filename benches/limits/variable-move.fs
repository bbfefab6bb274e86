\ A move of `size` bytes, which the compiler does not know. Sizes: 63 64.
create from 256 allot   create into 256 allot   size value length
: main ( -- ) 20000000 0 do from i 63 and + into length move loop ;
main bye
