\ A loop that calls a word of `size` instructions. Sizes: 12 14, 40 42, 100 102.
: body ( -- ) size 2 - 4 / 0 ?do ]] 3 xor dup + [[ loop  size 2 and if ]] 1+ negate [[ then ; immediate
: work ( n -- n ) 1+ body ;
: main ( -- n ) 0 400000000 size / 0 do work i xor loop ;
main . bye
