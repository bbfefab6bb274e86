\ Numbers in another base.
: main ( -- n ) hex 1000000 for i 40503 * . next decimal 0 ;
main . bye
