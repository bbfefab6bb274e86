\ Loops that can run zero times.
\
\ `?for body ?next` compiles to the code of  0 max -if for body next 0 then drop
\ The line after each definition marks the word as a control word, as the boot file does for `if` and `begin`.

\ Start a loop that counts from 0 to n-1 and ends with `?next`. Unlike `for`, skip the loop if n is not positive.
: ?for ( n -- )
    0 (literal) ['] max ,
    (njmpz) , here 0 ,                  ( index )       \ `?next` stores the jump's target in this code cell.
    ['] for , ;
immediate (opens-bit) (loops-bit) or (flag)
\ End a `?for` loop.
: ?next ( -- ) ['] next ,  0 (literal)  here swap code!  ['] drop , ;
immediate (closes-bit) (loops-bit) or (flag)
\ End the loop `begin test if body repeat`, which runs the body for as long as the test is true.
: repeat ( -- )
    swap (jmp) , ,                      ( if-index )    \ Jump back to `begin`. A false test lands after this jump.
    here swap code! ;
immediate (closes-bit) (flag)
