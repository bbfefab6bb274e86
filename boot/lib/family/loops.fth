\ Loops that may run no times.

\ Like `for`, but skip the loop unless n is positive. It ends with `?next`.
: ?for ( n -- ) 0 (literal) ['] max ,  (njmpz) , here 0 ,  ['] for , ;
immediate (opens-bit) (loops-bit) or (flag)
\ End a `?for`.
: ?next ( -- ) ['] next ,  0 (literal)  here swap code!  ['] drop , ;
immediate (closes-bit) (loops-bit) or (flag)
\ End `begin test if body`: go back to `begin`, or on from here when the test fails.
: repeat ( -- ) swap (jmp) , ,  here swap code! ;
immediate (closes-bit) (flag)
