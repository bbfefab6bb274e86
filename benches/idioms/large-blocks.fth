\ Blocks of up to 256 KiB, freed and taken at random.
require heap
64 cells var slots
: replace ( size addr -- ) dup @ ?dup if free throw then  swap allocate throw swap ! ;
: main ( -- n )
    1 1500000 for 1103515245 * 12345 + dup 20 rshift $3FFFF and over 12 rshift 63 and cells slots + replace next ;
main . bye
