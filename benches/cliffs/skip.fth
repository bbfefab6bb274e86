\ A word that skips the rest of its caller, and -L with no frame open.
: odd? ( n -- n ) dup 1 and if drop rdrop then ;
: half ( k n -- k ) odd? drop 1+ ;
: main ( -- n ) 0 10000000 for i half -L next ;
main . cr
