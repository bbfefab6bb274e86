\ Counting bits.
: bits ( u -- n ) 0 swap begin dup while dup 1- and swap 1+ swap repeat drop ;
: main ( -- n ) 0 6000000 0 do i bits + loop ;
main . bye
