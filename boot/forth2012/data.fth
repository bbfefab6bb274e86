\ Data space, and the words that define data.
\
\ Code has the first quarter of `mem`, and 5120 cells more for this file's own.
\ Data grows up from there, toward the dictionary, which grows down from the end.

mem-sz 4 / -8 and  5120 cells +  mem +  dup (code-end) !  (vh) !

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
\ The address of cell n of an array.
: th ( a n -- a ) cells + ; inline
\ Fetch cell n of an array.
: th@ ( a n -- x ) th @ ; inline
\ Store in cell n of an array.
: th! ( x a n -- ) th ! ; inline
\ Fetch a cell, and step past it.
: @+ ( a -- a x ) dup cell+ swap @ ; inline
\ The whole cells in n bytes.
: cell/ ( n -- n ) [ cell log2 ] literal arshift ;
\ Fetch 16 bits.
: uw@ ( a -- u ) dup c@ swap 1+ c@ 8 lshift or ;
\ The same as `uw@`.
: w@ ( a -- u ) uw@ ;
\ Fetch 16 bits, with their sign.
: sw@ ( a -- n ) uw@ $8000 xor $8000 - ;
\ Store 16 bits.
: w! ( x a -- ) over 8 rshift over 1+ c! c! ;
\ Fetch 32 bits.
: ul@ ( a -- u ) dup uw@ swap 2 + uw@ 16 lshift or ;
\ The same as `ul@`.
: l@ ( a -- u ) ul@ ;
\ Fetch 32 bits, with their sign.
: sl@ ( a -- n ) ul@ $80000000 xor $80000000 - ;
\ Store 32 bits.
: l! ( x a -- ) over 16 rshift over 2 + w! w! ;
\ Add to the byte at an address.
: c+! ( n a -- ) tuck c@ + swap c! ; inline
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
\ Append a pair to data space, as `2@` reads it.
: 2, ( x y -- ) , , ;
\ Append 16 bits to data space.
: w, ( x -- ) here 2 allot w! ;
\ Append 32 bits to data space.
: l, ( x -- ) here 4 allot l! ;
\ Append n bytes to data space.
: mem, ( a n -- ) here swap dup allot move ;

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
    dup (takes-returns?) (no-tail-bit) and (flag)
    latest @ tuck 3 + (code!)  (jmp) swap 2 + (code!) ;

\ Define a word that gives the address of n new bytes.
: buffer: ( n -- ) align here swap allot constant ;
\ Define a word that gives the address of a new cell, which holds 0.
: variable ( -- ) align here 0 , constant ;
\ Define a variable of which each task has its own.
: user ( -- ) variable  here cell - (user) ;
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
