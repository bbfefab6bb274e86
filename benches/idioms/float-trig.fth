\ Sines and cosines.
require floats
: main ( -- n ) 0e 4000000 for i s>f 0.001e f* fdup fsin fswap fcos f* fabs f+ next f>s ;
main . bye
