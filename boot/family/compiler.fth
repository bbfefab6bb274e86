\ The compiler.
\
\ The kernel knows its primitives, a few host words, and  ( \ : ;  and numbers.
\ Everything else is built here. A comment line and a stack comment go with each
\ word, and `help` shows both. This first part uses only what every dialect has.

\ The address of the newest dictionary entry.
: last ( -- entry ) (l) @ ;
\ Add bits to the flags of the newest word.
: (flag) ( bits -- ) (newest) (flags-offset) + swap over c@ or swap c! ;
\ Make the newest word run while compiling.
: immediate ( -- ) (immediate-bit) (flag) ;
\ Make the newest word be copied into its callers.
: inline ( -- ) (inline-bit) (flag) ;
\ Make it an error to use the newest word outside a definition.
: compile-only ( -- ) (compile-only-bit) (flag) ;

\ The bytes in n cells.
: cells ( n -- bytes ) cell * ; inline
\ The address of the next cell.
: cell+ ( a -- a ) cell + ; inline
\ The number of the next free code cell.
: here ( -- k ) (h) @ ; inline
\ The address of code cell k.
: ->code ( k -- a ) cells mem + ; inline
\ Fetch code cell k.
: code@ ( k -- n ) ->code @ ; inline
\ Store n in code cell k.
: code! ( n k -- ) ->code ! ; inline
\ Append a cell to the code.
: , ( n -- ) (,) ; inline

\ Stop compiling.
: [ ( -- ) 0 state ! ; immediate
\ Go on compiling.
: ] ( -- ) 1 state ! ;
\ Is a definition being compiled?
: compiling? ( -- f ) state @ 1 = ;
\ Compile code that pushes n.
: literal ( n -- ) (literal) ; immediate compile-only

\ Define a word that pushes n.
: const ( n -- ) add-word (literal) [ find exit @ ] literal , inline ;
\ Define a word that pushes n.
: constant ( n -- ) const ;

\ The opcode of `exit`.
0 const (exit) ( -- op )
\ The opcode that pushes the next cell.
1 const (lit) ( -- op )
\ The opcode that always jumps.
2 const (jmp) ( -- op )
\ The opcode that jumps on 0.
3 const (jmpz) ( -- op )
\ The opcode that jumps on anything but 0.
4 const (jmpnz) ( -- op )
\ The opcode that jumps on 0, and keeps it.
5 const (njmpz) ( -- op )
\ The opcode that jumps on anything but 0, and keeps it.
6 const (njmpnz) ( -- op )
\ The opcode of `ztype`.
find ztype @ const (ztype) ( -- op )

\ The execution token of the word named next.
: ' ( -- xt ) (') @ ;
\ End the program.
: bye ( -- ) 0 (bye) ;
\ List every word: your own, then the common ones, then the internal ones.
: words ( -- ) -1 (words) ;
\ List the newest n words.
: words-n ( n -- ) (words) ;
