\ Rounding floats.
: main ( -- n ) 0 15000000 0 do i s>f 0.37e f* fdup floor f>s + fround f>s + loop ;
main . bye
