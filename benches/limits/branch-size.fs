\ A branch that cannot be predicted, around `size` instructions. Sizes: 4 6.
: body ( -- ) size 2/ 0 do ]] 3 xor 1+ [[ loop ; immediate
: main ( -- n ) 0 1 30000000 0 do 6364136223846793005 * 1+ dup 0< if swap body swap then loop drop ;
main . bye
