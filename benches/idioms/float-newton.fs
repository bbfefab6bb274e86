\ Square roots by Newton's method.
: root ( F: r1 -- r2 ) fdup 12 0 do fover fover f/ f+ 0.5e f* loop fswap fdrop ;
: main ( -- n ) 0e 1500000 0 do i 1023 and 1+ s>f root f+ loop f>s ;
main . bye
