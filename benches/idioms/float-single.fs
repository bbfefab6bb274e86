\ An array of 32-bit floats.
create samples 4096 allot
: sample ( n -- addr ) 1023 and 4 * samples + ;
: main ( -- n )
    1024 0 do 0e i sample sf! loop  20000000 0 do i sample sf@ 0.5e f* 3e f+ i 7 + sample sf! loop  samples sf@ f>s ;
main . bye
