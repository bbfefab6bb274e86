\ Stores into an array that starts `size` KiB after the first variables, from both sides. Sizes: 0 1000, 1000 40000.
size 1024 * allot   create array 4096 cells allot
: main ( -- ) 20000 0 do 4096 0 do j array i cells + +! loop loop ;
main bye
