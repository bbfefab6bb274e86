\ The text interpreter in a loop.
: main ( -- n ) 0 1000000 for z" 1 + dup drop" outer next ;
main . cr
