\ Rounding floats.
require floats
: main ( -- n ) 0 15000000 for i s>f 0.37e f* fdup floor f>s + fround f>s + next ;
main . bye
