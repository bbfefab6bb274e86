\ Data space, and the words that define data.
\
\ Code has the first quarter of `mem`. Data grows up from the multiple of 8
\ there, toward the dictionary, which grows down from the end.

mem-sz 4 / -8 and mem +  dup (code-end) !  (vh) !

\ The address of the next cell.
: cell+ ( a -- a ) cell + ; inline
\ The address of the cell before.
: cell- ( a -- a ) cell - ; inline
\ The bytes in n characters.
: chars ( n -- n ) ; inline
\ The address of the next character.
: char+ ( a -- a ) 1+ ; inline
\ Fetch a pair.
: 2@ ( a -- x y ) dup cell+ @ swap @ ; inline
\ Store a pair.
: 2! ( x y a -- ) tuck ! cell+ ! ; inline
\ Store true.
: on ( a -- ) true swap ! ; inline
\ Store false.
: off ( a -- ) false swap ! ; inline
\ Run the word whose token is at an address.
: perform ( a -- ) @ execute ;
\ Copy n bytes; the ranges may overlap.
: move ( from to n -- ) cmove ; inline
\ Set n bytes to 0.
: erase ( a n -- ) 0 fill ;

\ The address of the next free byte of data space.
: here ( -- a ) (vh) @ ; inline
\ The bytes of data space that are left.
: unused ( -- n ) latest here - ;
\ Reserve n bytes, or give them back if n is negative.
: allot ( n -- ) dup unused > if (full) then  dup (code-end) @ here - < (e-address) and throw  (vh) +! ;
\ Round an address up to a cell boundary.
: aligned ( a -- a ) cell 1- + cell negate and ; inline
\ Round `here` up to a cell boundary.
: align ( -- ) here aligned here - allot ;
\ Append a cell to data space.
: , ( x -- ) here cell allot ! ;
\ Append a byte to data space.
: c, ( c -- ) here 1 allot c! ;

\ The code of a created word is `lit address exit exit`, and `does>` makes the last two a jump.

\ Define a word that gives the address of the data that follows.
: create ( -- ) align  add-word (lit) (,) here (,) (exit,) (exit,) ;
\ The number that a word starts by pushing, and the code cell after that.
: (pushed) ( xt -- x k )
    dup (code@) (lit) = if dup 1+ (code@) swap 2 + exit then
    dup (code@) (payload) and swap 1+ ;
\ The address of a word's data.
: >body ( xt -- a ) (pushed) drop ;
\ Make the newest word, which `create` made, go on at code cell k.
: (does) ( k -- )
    latest @ (code@) (lit) <>  latest (flags) c@ (inline-bit) and or  0<> (e-not-created) and throw
    latest @ tuck 3 + (code!)  (jmp) swap 2 + (code!) ;

\ Define a word that gives the address of n new bytes.
: buffer: ( n -- ) align here swap allot constant ;
\ Define a word that gives the address of a new cell, which holds 0.
: variable ( -- ) align here 0 , constant ;
\ Define a word that gives the address of a new pair of cells.
: 2variable ( -- ) variable 0 , ;
\ Define a word that pushes a pair.
: 2constant ( x y -- ) add-word swap (literal) (literal) (exit,) inline ;
\ Define a word that runs xt on the address of the data that follows.
: (accessor) ( xt -- ) align  add-word here (literal) compile, (exit,) inline ;
\ Define a word that pushes x until `to` changes it.
: value ( x -- ) ['] @ (accessor) , ;
\ Define a word that pushes a pair until `to` changes it.
: 2value ( x y -- ) ['] 2@ (accessor) , , ;
\ A scratch buffer of 4 KiB, which no built-in word uses.
4096 buffer: pad ( -- a )

\ What a deferred word does until it is set.
: (unset) ( -- ) (e-unsupported) throw ;
\ Define a word that runs whatever `is` sets.
: defer ( -- ) ['] perform (accessor) ['] (unset) , ;
\ The address of a deferred word's token.
: (deferred) ( xt -- a ) (pushed) (code@) ['] perform <> (e-name) and throw ;
\ The word that a deferred word runs.
: defer@ ( xt -- xt ) (deferred) @ ;
\ Set the word that a deferred word runs.
: defer! ( xt xt -- ) (deferred) ! ;
\ Run xt on an address, or compile that.
: (apply) ( a xt -- ) state @ if swap (literal) compile, exit then execute ;
\ Set the deferred word named next.
: is ( xt -- ) ' (deferred) ['] ! (apply) ; immediate
\ The word that the deferred word named next runs.
: action-of ( -- xt ) ' (deferred) ['] @ (apply) ; immediate

\ Start a structure, and define a word that gives its size.
: begin-structure ( -- k 0 ) add-word (lit) (forward) (exit,) inline 0 ;
\ End a structure.
: end-structure ( k size -- ) swap (code!) ;
\ Define a word that adds the offset of a field of n bytes.
: +field ( offset n -- offset ) add-word over (literal) postpone + (exit,) inline + ;
\ Define a field of one aligned cell.
: field: ( offset -- offset ) aligned cell +field ;
\ Define a field of one byte.
: cfield: ( offset -- offset ) 1 +field ;
