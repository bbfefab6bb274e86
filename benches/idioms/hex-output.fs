\ Numbers in another base.
: main ( -- n ) hex 1000000 0 do i 40503 * . loop decimal 0 ;
main . bye
