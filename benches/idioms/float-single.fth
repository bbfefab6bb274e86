\ An array of 32-bit floats.
require floats
4096 var samples
: sample ( n -- addr ) 1023 and 4 * samples + ;
: main ( -- n )
    1024 for 0e i sample sf! next  20000000 for i sample sf@ 0.5e f* 3e f+ i 7 + sample sf! next  samples sf@ f>s ;
main . bye
