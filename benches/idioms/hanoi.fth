\ The towers of Hanoi, with four arguments on the stack.
variable moves
: hanoi ( from to via n -- )
    dup 0= if 2drop 2drop exit then  1- >r
    >r 2dup r@ swap r> r@ swap >r recurse  1 moves +!  r> rot >r swap r> r> recurse ;
: main ( -- n ) 1 2 3 23 hanoi moves @ ;
main . bye
