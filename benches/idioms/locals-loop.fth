\ A loop that keeps its state in locals.
: steps ( n -- n ) +L 1 y! for x@ y@ + $FFFFFF and y@ x! y! next x@ -L ;
: main ( -- n ) 0 40000 for 1000 steps + next ;
main . bye
