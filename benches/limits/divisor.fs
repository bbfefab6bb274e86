\ Dividing by `size`, which the compiler does not know. Sizes: 3 -3, -2 -1.
size value divisor
: main ( -- n ) 0 30000000 0 do i divisor / +  i s>d divisor fm/mod + + loop ;
main . bye
