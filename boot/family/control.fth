\ Control structures.
\
\ A control word is an immediate word that compiles a jump. While compiling, `if` leaves on the stack the index of the
\ code cell that will hold its jump's target, and `then` fills that cell in. `begin` leaves the index to jump back to.
\ The stack comment of a control word shows what the compiled code does when it runs.
\
\ Flags tell the text interpreter which words open and close a structure. Outside a definition, it can then compile
\ the structure into scratch code, run the code, and discard it.

\ Mark the newest word as an immediate word that opens a branch, as `if` does.
: (opens-branch) ( -- ) immediate (opens-bit) (flag) ;
\ Mark the newest word as an immediate word that continues or closes a branch, as `else` and `then` do.
: (closes-branch) ( -- ) immediate (closes-bit) (flag) ;
\ Mark the newest word as an immediate word that opens a loop, as `begin` does.
: (opens-loop) ( -- ) (opens-branch) (loops-bit) (flag) ;
\ Mark the newest word as an immediate word that closes a loop, as `until` does.
: (closes-loop) ( -- ) (closes-branch) (loops-bit) (flag) ;
\ Compile a jump whose target is not known yet, and return the index of the code cell that will hold the target.
: (forward-jump,) ( opcode -- index ) , here 0 , ;

\ Run the code up to `else` or `then` if the flag is not 0.
: if ( flag -- ) (jmpz) (forward-jump,) ; (opens-branch)
\ Run the code up to `else` or `then` if the flag is 0.
: if0 ( flag -- ) (jmpnz) (forward-jump,) ; (opens-branch)
\ Like `if`, but leave the flag on the stack.
: -if ( flag -- flag ) (njmpz) (forward-jump,) ; (opens-branch)
\ Like `if0`, but leave the flag on the stack.
: -if0 ( flag -- flag ) (njmpnz) (forward-jump,) ; (opens-branch)
\ End an `if` structure.
: then ( -- ) here swap code! ; (closes-branch)
\ Start the part of an `if` structure that runs when the first part is skipped.
: else ( -- )
    (jmp) (forward-jump,)               ( if-index else-index )
    swap here swap code! ; (closes-branch)

\ Start a loop that ends with `again`, `until`, `while` or `-while`.
: begin ( -- ) here ; (opens-loop)
\ End a loop: always jump back to `begin`.
: again ( -- ) (jmp) , , ; (closes-loop)
\ End a loop: jump back to `begin` if the flag is 0.
: until ( flag -- ) (jmpz) , , ; (closes-loop)
\ End a loop: jump back to `begin` if the flag is not 0. This differs from the `while` of standard Forth.
: while ( flag -- ) (jmpnz) , , ; (closes-loop)
\ Like `while`, but leave the flag on the stack.
: -while ( flag -- flag ) (njmpnz) , , ; (closes-loop)

\ The next two words compile nothing. Their flags alone make the text interpreter use scratch code.

\ Outside a definition, compile the source up to `]]`, then run that code and discard it.
: [[ ( -- ) here ; (opens-loop)
\ End the code that `[[` started.
: ]] ( -- ) drop ; (closes-loop)

\ Call the word that is being defined.
: recurse ( -- )
    here (scratch) < if0 (e-compile-only) throw then    \ Scratch code belongs to no word.
    (newest) @ , ; immediate compile-only
\ Push the execution token of the named word. Inside a definition, the name is looked up while compiling.
: ['] ( "name" -- xt ) ' compiling? if (literal) then ; immediate

\ `execute` puts the token on the return stack, so that its own `exit` jumps to the word. A primitive has no code to
\ jump to, so scratch code starts with two cells for each primitive: the opcode, and `exit`.

\ Run the word or primitive that has this execution token. The token 0 does nothing.
: execute ( ... xt -- ... ) dup (#ops) u< if 2 * (scratch) + then >r ;
\ Run xt and return 0. If xt throws, restore the depth of the stack and return the error code.
: catch ( ... xt -- ... code ) (catch) execute (uncatch) 0 ;
