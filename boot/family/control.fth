\ Control structures.
\
\ While compiling, a forward jump leaves the number of its operand cell on the
\ stack, and `begin` leaves its target. The flags tell the text interpreter which
\ words open and close, so that it can run them outside a definition too.

: t0 ( -- ) immediate (opens-bit) (flag) ;      \ opens a forward jump
: t1 ( -- ) immediate (closes-bit) (flag) ;     \ closes one
: t2 ( -- ) t0 (loops-bit) (flag) ;             \ opens a loop
: t3 ( -- ) t1 (loops-bit) (flag) ;             \ closes one
: t4 ( op -- k ) , here 0 , ;                   \ compiles a jump whose target is to come

\ Run what follows, up to `else` or `then`, if f is not 0.
: if ( f -- ) (jmpz) t4 ; t0
\ Like `if`, but enter on 0.
: if0 ( f -- ) (jmpnz) t4 ; t0
\ Like `if`, but keep the flag.
: -if ( f -- f ) (njmpz) t4 ; t0
\ Like `if0`, but keep the flag.
: -if0 ( f -- f ) (njmpnz) t4 ; t0
\ End an `if`.
: then ( -- ) here swap code! ; t1
\ Start the part of an `if` that runs otherwise.
: else ( -- ) (jmp) t4 swap here swap code! ; t1

\ Start a loop that ends with `again`, `until`, `while` or `-while`.
: begin ( -- ) here ; t2
\ Jump back to `begin`.
: again ( -- ) (jmp) , , ; t3
\ Jump back to `begin` if f is 0.
: until ( f -- ) (jmpz) , , ; t3
\ Jump back to `begin` if f is not 0.
: while ( f -- ) (jmpnz) , , ; t3
\ Like `while`, but keep the flag.
: -while ( f -- f ) (njmpnz) , , ; t3

\ Compile up to `]]`, then run that code and discard it.
: [[ ( -- ) here ; t2
\ End what `[[` began.
: ]] ( -- ) drop ; t3

\ Call the word that is being defined.
: recurse ( -- ) here (scratch) < if0 (e-compile-only) throw then  (newest) @ , ; immediate compile-only
\ Compile the execution token of the word named next.
: ['] ( -- xt ) ' compiling? if (literal) then ; immediate
\ A primitive is run through its two cells of scratch code.

\ Run a word or a primitive by its token; 0 does nothing.
: execute ( xt -- ) dup (#ops) u< if 2 * (scratch) + then >r ;
\ Run a word; give 0, or the code of its error with the stack at its old depth.
: catch ( xt -- code ) (catch) execute (uncatch) 0 ;
