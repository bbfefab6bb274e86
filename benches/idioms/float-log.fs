\ Logarithms.
: main ( -- n ) 0e 10000000 0 do i 1+ s>f fln f+ loop f>s ;
main . bye
