\ The compiler.
\
\ Standard Forth starts here, with only QWC's primitives and host words. Each file builds on the files before.
\ A definition is hidden until its `;`, so a word can be built on the primitive whose name it takes.
\ Most words in parentheses are parts of other words, and are not meant for programs.
\
\ Code and data have separate spaces. `here` and `,` work on data, and `(here)` and `(,)` work on code.
\
\ Each word has a line of description and a stack comment, and `help` shows both. In stack comments:
\     xt        an execution token: the opcode of a primitive, or the number of a word's first code cell
\     nt        a name token: the address of a dictionary entry, whose first cell holds the xt
\     k         the number of a code cell
\     c-addr u  a string: its address and its length in bytes
\     "name"    text that the word parses from the source
\ For a word such as `if`, which compiles code, the stack comment shows the effect of the compiled code.

\ First come the flags of a dictionary entry, which tell the compiler how to treat a word.

\ Return the name token of the newest word.
: latest ( -- nt ) (l) @ ;
\ Return the address of a word's flag byte.
: (flags) ( nt -- c-addr ) (flags-offset) + ;
\ Add bits to the flags of the newest word.
: (flag) ( bits -- ) latest (flags) swap over c@ or swap c! ;
\ Make the newest word run while compiling.
: immediate ( -- ) (immediate-bit) (flag) ;
\ Make the compiler copy the newest word's code into each caller.
: inline ( -- ) (inline-bit) (flag) ;
\ Make any use of the newest word outside a definition an error.
: compile-only ( -- ) (compile-only-bit) (flag) ;
\ Make the newest word both immediate and compile-only.
: (compiler) ( -- ) immediate compile-only ;

\ Make the newest word immediate. Outside a definition, the word's compiled code runs as soon as possible.
: (opens) ( -- ) immediate (opens-bit) (flag) ;

\ Return the size in bytes of n1 cells.
: cells ( n1 -- n2 ) cell * ; inline
\ Return the number of the next free code cell.
: (here) ( -- k ) (h) @ ; inline
\ Fetch code cell k.
: (code@) ( k -- x ) cells mem + @ ; inline
\ Store x in code cell k.
: (code!) ( x k -- ) cells mem + ! ; inline

\ Stop compiling, and interpret the words that follow.
: [ ( -- ) 0 state ! ; immediate
\ Start or resume compiling.
: ] ( -- ) -1 state ! ;
\ Compile code that pushes x.
: literal ( x -- ) (literal) ; (compiler)
\ Compile code that runs the execution token xt.
: compile, ( xt -- ) (compile-token) ;
\ Return the execution token of the named word.
: ' ( "name" -- xt ) (') @ ;
\ Compile code that pushes the execution token of the named word.
: ['] ( "name" -- xt ) ' (literal) ; (opens)
\ Compile a call of the named word, even if the word is immediate.
: [compile] ( "name" -- ) ' compile, ; (compiler)
\ Compile the primitive `exit`.
: (exit,) ( -- ) ['] exit (,) ; inline
\ Define a word that pushes x.
: constant ( x "name" -- ) add-word (literal) (exit,) inline ;

\ A jump is two code cells: an opcode, and an operand that holds the number of the target cell.

\ The opcode that pushes the contents of the next code cell.
1 constant (lit) ( -- op )
\ The opcode that always jumps.
2 constant (jmp) ( -- op )
\ The opcode that pops a cell and jumps if the cell is 0.
3 constant (jmpz) ( -- op )
\ The opcode that pops a cell and jumps unless the cell is 0.
4 constant (jmpnz) ( -- op )
\ Compile op with a blank operand, and return the operand's cell for `(resolve)` to fill in.
: (forward) ( op -- k ) (,) (here) 0 (,) ;
\ Make the operand in code cell k point to the next free code cell.
: (resolve) ( k -- ) (here) swap (code!) ;
\ Compile the jump op, with the existing code cell k as its target.
: (backward) ( k op -- ) (,) (,) ;

\ Plain control words come next. They check nothing and know nothing of locals, and serve only to build
\ the rest of this file and the real control words.

\ Start code, up to `(then)`, that runs only if x is not 0.
: (if) ( x -- ) (jmpz) (forward) ; (compiler)
\ End an `(if)`.
: (then) ( -- ) (resolve) ; (compiler)
\ Start a loop.
: (begin) ( -- ) (here) ; (compiler)
\ Leave the loop if x is 0.
: (while) ( x -- ) (jmpz) (forward) swap ; (compiler)
\ Jump back to `(begin)`, and end the `(while)`.
: (repeat) ( -- ) (jmp) (backward) (resolve) ; (compiler)
\ Call the word that is being defined.
: (recurse) ( -- ) latest @ compile, ; (compiler)

\ `execute` jumps to code by pushing the xt as a return address. A primitive has no code of its own, so the
\ scratch code starts with a stub of two cells, `opcode exit`, for each primitive. The rest of the scratch code
\ holds control structures that are used outside a definition.

\ Return the code that runs the primitive op. 0 is not an execution token, so 0 fails as a bad address.
: (stub) ( op -- k ) dup 0= (if) @ (then)  2 * (scratch) + ;
\ Run the execution token xt ( i*x -- j*x ).
: execute ( i*x xt -- j*x ) dup (#ops) u< (if) (stub) (then) >r ;
\ Run xt ( i*x -- j*x ) and return 0. After an error, restore the stack's depth and return the error's code.
: catch ( i*x xt -- j*x 0 | i*x n ) (catch) execute (uncatch) 0 ;
\ Is the word immediate?
: (immediate?) ( nt -- flag ) (flags) c@ (immediate-bit) and 0 > negate ;
\ Return x and xt ( i*x x -- j*x ), which together do what the word does inside a definition.
: name>compile ( nt -- x xt ) dup (immediate?) (if) @ ['] execute exit (then)  ['] (compile) ;
\ Compile code that does what the word nt does inside a definition.
: (postpone) ( nt -- ) dup (immediate?) (if) (compile) exit (then)  (literal) ['] (compile) (,) ;
\ Compile code that does what the named word does inside a definition.
: postpone ( "name" -- ) (') (postpone) ; (compiler)

\ Throw -1.
: abort ( -- ) (e-abort) throw ;
\ Abandon every running word and the rest of the source, but keep the data stack.
: quit ( -- ) (e-quit) throw ;
\ End the program.
: bye ( -- ) 0 (bye) ;
