\ Square roots by Newton's method.
require floats
: root ( F: r1 -- r2 ) fdup 12 for fover fover f/ f+ 0.5e f* next fswap fdrop ;
: main ( -- n ) 0e 1500000 for i 1023 and 1+ s>f root f+ next f>s ;
main . bye
