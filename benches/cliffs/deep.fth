\ Recursion deeper than native code goes in one stretch.
: sum ( n -- sum ) -if dup 1- sum + then ;
: main ( -- n ) 0 500 for 50000 sum + next ;
main . cr
