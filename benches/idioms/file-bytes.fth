\ Writing and reading a file a byte at a time.
require loops
8 var byte
: write-bytes ( -- ) z" bytes.tmp" z" wb" fopen >r 2000000 for i byte c! byte 1 r@ fwrite drop next r> fclose ;
: sum-bytes ( -- n ) 0 z" bytes.tmp" z" rb" fopen >r begin byte 1 r@ fread if byte c@ + repeat r> fclose ;
: main ( -- n ) write-bytes sum-bytes ;
main . bye
