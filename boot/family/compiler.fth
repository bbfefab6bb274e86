\ The compiler.
\
\ The kernel knows only its primitives, a few host words (which are written in Rust), numbers, and the syntax  ( \ : ;
\ The boot file builds the rest of the language, starting here. This first part uses only what every dialect has.
\
\ Each word has a line that describes it and a stack comment, and `help` shows both. In a stack comment, x is any cell,
\ n a signed number, u an unsigned number, str a string that ends with a 0 byte, and xt an execution token. An item
\ in quotes, such as "name", is read from the source. A name in parentheses usually belongs to an internal helper.

\ Return the address of the newest dictionary entry.
: last ( -- entry ) (l) @ ;
\ Set the given bits in the flags of the newest word.
: (flag) ( bits -- ) (newest) (flags-offset) + swap over c@ or swap c! ;
\ Mark the newest word as immediate: inside a definition it runs at once, and is not compiled.
: immediate ( -- ) (immediate-bit) (flag) ;
\ Mark the newest word as inline: the compiler copies its code in place of a call.
: inline ( -- ) (inline-bit) (flag) ;
\ Make it an error to use the newest word outside a definition.
: compile-only ( -- ) (compile-only-bit) (flag) ;

\ Code is an array of cells at the start of `mem`. `here`, jumps and execution tokens refer to a code cell by its
\ index in the array, and not by its address.

\ Return the size of n cells in bytes.
: cells ( n -- bytes ) cell * ; inline
\ Add the size of a cell to an address.
: cell+ ( addr1 -- addr2 ) cell + ; inline
\ Return the index of the next free code cell.
: here ( -- index ) (h) @ ; inline
\ Convert the index of a code cell to its address.
: ->code ( index -- addr ) cells mem + ; inline
\ Fetch the code cell at an index.
: code@ ( index -- x ) ->code @ ; inline
\ Store x in the code cell at an index.
: code! ( x index -- ) ->code ! ; inline
\ Append the cell x to the code.
: , ( x -- ) (,) ; inline

\ Switch from compiling to interpreting.
: [ ( -- ) 0 state ! ; immediate
\ Switch from interpreting to compiling.
: ] ( -- ) 1 state ! ;
\ Is the text interpreter compiling?
: compiling? ( -- flag ) state @ 1 = ;
\ Compile code that pushes x.
: literal ( x -- ) (literal) ; immediate compile-only

\ `find` returns a dictionary entry, and the first cell of an entry is the word's execution token. The token of a
\ primitive is its opcode, so `find exit @` is the opcode that ends a word.

\ Define a word that pushes x.
: const ( x "name" -- ) add-word (literal) [ find exit @ ] literal , inline ;
\ Define a word that pushes x. This is the standard name for `const`.
: constant ( x "name" -- ) const ;

\ The opcode of `exit`.
0 const (exit) ( -- opcode )
\ The opcode that pushes the code cell that follows it.
1 const (lit) ( -- opcode )
\ The opcode of an unconditional jump. The code cell after a jump's opcode holds the target.
2 const (jmp) ( -- opcode )
\ The opcode that pops a flag, and jumps if the flag is 0.
3 const (jmpz) ( -- opcode )
\ The opcode that pops a flag, and jumps if the flag is not 0.
4 const (jmpnz) ( -- opcode )
\ The opcode that jumps if the top cell is 0, without popping the cell.
5 const (njmpz) ( -- opcode )
\ The opcode that jumps if the top cell is not 0, without popping the cell.
6 const (njmpnz) ( -- opcode )
\ The opcode of `ztype`, which differs between dialects.
find ztype @ const (ztype) ( -- opcode )

\ Return the execution token of the named word.
: ' ( "name" -- xt ) (') @ ;
\ End the program with exit status 0.
: bye ( -- ) 0 (bye) ;
\ List every word: first your own, then the common ones, then the internal ones.
: words ( -- ) -1 (words) ;
\ List the newest n words.
: words-n ( n -- ) (words) ;
