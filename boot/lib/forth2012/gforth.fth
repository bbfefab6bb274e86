\ Gforth's choices, where qwc's own differ.

require random

\ Divide, rounding down.
: /mod ( a b -- rem quot ) dup >r /mod  over dup r@ xor 0< and if 1- swap r@ + swap then  rdrop ;
\ Divide, rounding down.
: / ( a b -- quot ) /mod nip ;
\ The remainder, which has the sign of b.
: mod ( a b -- rem ) /mod drop ;
\ Multiply to a double, then divide, rounding down.
: */mod ( a b c -- rem quot ) >r m* r> fm/mod ;
\ Multiply to a double, then divide, rounding down.
: */ ( a b c -- a*b/c ) */mod nip ;
\ Multiply a double to three cells, then divide, rounding down.
: m*/ ( d a b -- d*a/b )
    {: d: d a b :} d a b m*/ {: d: q :}
    d nip a xor b xor 0<  d drop a * q drop b * <>  and if q -1 m+ else q then ;
get-current environment-wordlist set-current   true constant floored   set-current

\ Start a loop that counts from n down to 0.
: for ( n -- ) ]] 0 tuck max do [[ ; (opens)
\ End a `for`.
: next ( -- ) ]] -1 +loop [[ ; (closes)

\ `(argv)` holds the address of the addresses of the arguments that are left, which lie in `(argv-block)`.
(import) arguments

\ Drop argument 1 from those.
: (shift) ( -- ) (argc) @ 1 > if  (argv) @ @+ over ! (argv) !  -1 (argc) +!  then ;
\ Make them ready, without the script's name.
: (arguments) ( -- )
    (argc) @ if exit then  argc (argc) !  argc 1+ cells allocate throw  dup (argv-block) ! (argv) !
    argc 1+ 0 do i (arg) (argv) @ i th! loop  (script?) if (shift) then ;
\ Holds the number of command-line strings that are left: the program, and the script's arguments.
: argc ( -- a ) (arguments) (argc) ;
\ Holds the address of the addresses of those strings, which end with a 0.
: argv ( -- a ) (arguments) (argv) ;
\ Is there an nth of those strings?
: (is-left?) ( n -- f ) 0 argc @ within ;
\ The nth of those strings, or 0 0.
: arg ( n -- a n ) {: n :}  0 0  n (is-left?) if 2drop  argv @ n th@  dup s-len then ;
\ Drop argument 1.
: shift-args ( -- ) (arguments) (shift) ;
\ Take argument 1, or give 0 0.
: next-arg ( -- a n ) 1 arg shift-args ;

\ Return to the caller, with no tail call.
: exit ( -- ) ]] noop exit [[ ; (compiler)
\ End a definition, with no tail call.
: ; ( -- ) ]] noop ; [[ ; immediate
