\ A loop of `size` instructions. Sizes: 28 36, 60 68, 1100 1300, 1900 2100.
: body ( -- ) size 4 / 1- 0 do ]] i xor 1+ negate [[ loop ; immediate
: main ( -- n ) 0 400000000 size / 0 do body loop ;
main . bye
