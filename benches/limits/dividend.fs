\ Scaling a number of `size` bits by a product that needs a double. Sizes: 31 33, -31 -33.
1 size abs lshift size 0< 1 or * value factor
: main ( -- n ) 0 30000000 0 do i 2000000000 + factor 1000003 */ + loop ;
main . bye
