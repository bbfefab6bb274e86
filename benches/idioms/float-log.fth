\ Logarithms.
require floats
: main ( -- n ) 0e 10000000 for i 1+ s>f fln f+ next f>s ;
main . bye
