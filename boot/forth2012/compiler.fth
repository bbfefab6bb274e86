\ Standard Forth on QWC's primitives: the compiler.
\
\ A definition is hidden until its `;`, so a word can be built on the primitive
\ whose name it takes. Code and data have separate spaces, and `here` and `,`
\ are about data. A comment line and a stack comment go with each word, and
\ `help` shows both.

\ The name token of the newest word.
: latest ( -- nt ) (l) @ ;
\ The address of a word's flags.
: (flags) ( nt -- a ) (flags-offset) + ;
\ Add bits to the flags of the newest word.
: (flag) ( bits -- ) latest (flags) swap over c@ or swap c! ;
\ Make the newest word run while compiling.
: immediate ( -- ) (immediate-bit) (flag) ;
\ Make the newest word be copied into its callers.
: inline ( -- ) (inline-bit) (flag) ;
\ Make it an error to use the newest word outside a definition.
: compile-only ( -- ) (compile-only-bit) (flag) ;
\ Make the newest word immediate, and an error outside a definition.
: (compiler) ( -- ) immediate compile-only ;

\ Make the newest word immediate. Outside a definition, what it compiles runs as soon as it can.
: (opens) ( -- ) immediate (opens-bit) (flag) ;

\ The bytes in n cells.
: cells ( n -- bytes ) cell * ; inline
\ The number of the next free code cell.
: (here) ( -- k ) (h) @ ; inline
\ Fetch code cell k.
: (code@) ( k -- x ) cells mem + @ ; inline
\ Store x in code cell k.
: (code!) ( x k -- ) cells mem + ! ; inline

\ Stop compiling.
: [ ( -- ) 0 state ! ; immediate
\ Go on compiling.
: ] ( -- ) -1 state ! ;
\ Compile code that pushes x.
: literal ( x -- ) (literal) ; (compiler)
\ Compile a use of a word.
: compile, ( xt -- ) (compile-token) ;
\ The execution token of the word named next.
: ' ( -- xt ) (') @ ;
\ Compile the execution token of the word named next.
: ['] ( -- xt ) ' (literal) ; (opens)
\ Compile a call of the word named next, even if it is immediate.
: [compile] ( -- ) ' compile, ; (compiler)
\ Compile the primitive `exit`.
: (exit,) ( -- ) ['] exit (,) ; inline
\ Define a word that pushes x.
: constant ( x -- ) add-word (literal) (exit,) inline ;

\ The opcode that pushes the next cell.
1 constant (lit) ( -- op )
\ The opcode that always jumps.
2 constant (jmp) ( -- op )
\ The opcode that jumps on 0.
3 constant (jmpz) ( -- op )
\ The opcode that jumps on anything but 0.
4 constant (jmpnz) ( -- op )
\ Compile a jump whose target is to come.
: (forward) ( op -- k ) (,) (here) 0 (,) ;
\ Make that jump lead here.
: (resolve) ( k -- ) (here) swap (code!) ;

\ The code that runs a primitive. 0 is no token, and fails as an address.
: (stub) ( op -- k ) dup 0= [ (jmpz) (forward) ] @ [ (resolve) ] 2 * (scratch) + ;
\ Run a word or a primitive by its token.
: execute ( xt -- ) dup (#ops) u< [ (jmpz) (forward) ] (stub) [ (resolve) ] >r ;
\ Run a word; give 0, or the code of its error with the stack at its old depth.
: catch ( xt -- code ) (catch) execute (uncatch) 0 ;
\ Is the word immediate?
: (immediate?) ( nt -- f ) (flags) c@ (immediate-bit) and 0 > negate ;
\ How to compile a word: run xt on x.
: name>compile ( nt -- x xt )
    dup (immediate?) [ (jmpz) (forward) ] @ ['] execute exit [ (resolve) ] ['] (compile) ;
\ Put off compiling a word until the word being defined runs.
: (postpone) ( nt -- )
    dup (immediate?) [ (jmpz) (forward) ] (compile) exit [ (resolve) ]
    (literal) ['] (compile) (,) ;
\ Put off compiling the word named next until the word being defined runs.
: postpone ( -- ) (') (postpone) ; (compiler)

\ Throw -1.
: abort ( -- ) (e-abort) throw ;
\ Leave every running word and the rest of the source, keeping the data stack.
: quit ( -- ) (e-quit) throw ;
\ End the program.
: bye ( -- ) 0 (bye) ;
