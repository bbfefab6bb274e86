\ Blocks of up to 256 KiB, freed and taken at random.
create slots 64 cells allot  slots 64 cells erase
: replace ( size addr -- ) dup @ ?dup if free throw then  swap allocate throw swap ! ;
: main ( -- n )
    1 1500000 0 do 1103515245 * 12345 + dup 20 rshift $3FFFF and over 12 rshift 63 and cells slots + replace loop ;
main . bye
