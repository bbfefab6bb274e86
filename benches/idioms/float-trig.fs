\ Sines and cosines.
: main ( -- n ) 0e 4000000 0 do i s>f 0.001e f* fdup fsin fswap fcos f* fabs f+ loop f>s ;
main . bye
