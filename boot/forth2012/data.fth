\ Memory and data space.
\
\ `mem` holds the code, then data space, then the dictionary. Data grows up toward the dictionary, which grows
\ down from the end.

\ The cells that code space gets for built-in words, in addition to the first quarter of `mem`.
5120 constant (extra-code) ( -- n )

mem-sz 4 / -8 and  (extra-code) cells +  mem +  dup (code-end) !  (vh) !

\ Add the size of a cell to an address.
: cell+ ( addr1 -- addr2 ) cell + ; inline
\ Subtract the size of a cell from an address.
: cell- ( addr1 -- addr2 ) cell - ; inline
\ Return the size in bytes of n1 characters, which is n1.
: chars ( n1 -- n2 ) ; inline
\ Add the size of a character, 1, to an address.
: char+ ( c-addr1 -- c-addr2 ) 1+ ; inline
\ Fetch a pair: x2 from the address, and x1 from the next cell.
: 2@ ( a-addr -- x1 x2 ) dup cell+ @ swap @ ; inline
\ Store a pair: x2 at the address, and x1 in the next cell.
: 2! ( x1 x2 a-addr -- ) tuck ! cell+ ! ; inline
\ Return the address of cell n of an array.
: th ( a-addr1 n -- a-addr2 ) cells + ; inline
\ Fetch cell n of an array.
: th@ ( a-addr n -- x ) th @ ; inline
\ Store x in cell n of an array.
: th! ( x a-addr n -- ) th ! ; inline
\ Fetch the cell x, and advance the address to the next cell.
: @+ ( a-addr1 -- a-addr2 x ) dup cell+ swap @ ; inline
\ Return the number of whole cells in n1 bytes.
: cell/ ( n1 -- n2 ) [ cell log2 ] literal arshift ;
\ Fetch an unsigned 16-bit number.
: uw@ ( c-addr -- u ) dup c@ swap 1+ c@ 8 lshift or ;
\ Fetch an unsigned 16-bit number, as `uw@` does.
: w@ ( c-addr -- u ) uw@ ;
\ Fetch a signed 16-bit number.
: sw@ ( c-addr -- n ) uw@ $8000 xor $8000 - ;
\ Store the low 16 bits of x.
: w! ( x c-addr -- ) over 8 rshift over 1+ c! c! ;
\ Fetch an unsigned 32-bit number, as `ul@` does.
: l@ ( c-addr -- u ) ul@ ;
\ Fetch a signed 32-bit number.
: sl@ ( c-addr -- n ) ul@ $80000000 xor $80000000 - ;
\ Add n to the byte at an address.
: c+! ( n c-addr -- ) tuck c@ + swap c! ; inline
\ Store true at an address.
: on ( a-addr -- ) true swap ! ; inline
\ Store false at an address.
: off ( a-addr -- ) false swap ! ; inline
\ Run the execution token that is stored at an address.
: perform ( i*x a-addr -- j*x ) @ execute ;
\ Copy u bytes. The two ranges may overlap.
: move ( from to u -- ) cmove ; inline
\ Set u bytes to 0.
: erase ( addr u -- ) 0 fill ;

\ Return the address of the next free byte of data space.
: here ( -- addr ) (vh) @ ; inline
\ Return the number of free bytes of data space.
: unused ( -- u ) latest here - ;
\ Reserve n bytes of data space, or release bytes if n is negative.
: allot ( n -- ) dup unused > if (full) then  dup (code-end) @ here - < (e-address) and throw  (vh) +! ;
\ Round an address up to a cell boundary.
: aligned ( addr -- a-addr ) cell 1- + cell negate and ; inline
\ Round `here` up to a cell boundary.
: align ( -- ) here aligned here - allot ;
\ Append a cell to data space.
: , ( x -- ) here cell allot ! ;
\ Append a byte to data space.
: c, ( char -- ) here 1 allot c! ;
\ Append a pair to data space, in the order that `2@` reads.
: 2, ( x1 x2 -- ) , , ;
\ Append 16 bits to data space.
: w, ( x -- ) here 2 allot w! ;
\ Append 32 bits to data space.
: l, ( x -- ) here 4 allot l! ;
\ Append a copy of u bytes to data space.
: mem, ( addr u -- ) here swap dup allot move ;

\ Align `here` for a new word's data. The memory checks, and programs that call C, leave a gap before that data.
: (start-data) ( -- ) (data-gap) allot align ;

\ The code of a word that `create` defines is `lit address exit exit`.
\ `does>` replaces the two exits, cells 2 and 3, with a jump.

\ Define a word that pushes the address of the data that follows.
: create ( "name" -- ) (start-data)  add-word (lit) (,) here (,) (exit,) (exit,) ;
\ Return the literal that a word's code starts with, and the code cell after the literal.
: (pushed) ( xt -- x k )
    dup (code@) (lit) = if dup 1+ (code@) swap 2 + exit then
    dup (code@) (payload) and swap 1+ ;         \ A small literal is a single tagged cell.
\ Return the address of the data of a word that `create` defined.
: >body ( xt -- a-addr ) (pushed) drop ;
\ Make the newest word, which `create` must have defined, jump to code cell k after pushing its address.
: (does) ( k -- )
    latest @ (code@) (lit) <>  latest (flags) c@ (inline-bit) and or  0<> (e-not-created) and throw
    dup (takes-returns?) (no-tail-bit) and (flag)   \ Code that uses its return address needs a real call.
    latest @ tuck 3 + (code!)  (jmp) swap 2 + (code!) ;

\ Reserve u bytes, and define a word that pushes their address.
: buffer: ( u "name" -- ) (start-data) here swap allot constant ;
\ Reserve a cell that holds 0, and define a word that pushes its address.
: variable ( "name" -- ) (start-data) here 0 , constant  false (is-variable) ;
\ Define a variable that has a separate value in each task.
: user ( "name" -- ) variable  here cell - (user) ;
\ Reserve two cells that hold 0, and define a word that pushes their address.
: 2variable ( "name" -- ) variable 0 , ;
\ Define a word that pushes a pair.
: 2constant ( x1 x2 "name" -- ) add-word swap (literal) (literal) (exit,) inline ;
\ Define a word that runs xt ( a-addr -- i*x ) on the address of the data that follows.
: (accessor) ( xt "name" -- ) (start-data)  add-word here (literal) compile, (exit,) inline ;
\ Define a word that pushes a value, at first x. `to` changes the value.
: value ( x "name" -- ) ['] @ (accessor) , ;
\ Define a word that pushes a pair, at first x1 x2. `to` changes the pair.
: 2value ( x1 x2 "name" -- ) ['] 2@ (accessor) , , ;
\ The size of `pad` in bytes.
4096 constant (/pad) ( -- u )
\ Return the address of a scratch buffer of 4 KiB, which no built-in word uses.
(/pad) buffer: pad ( -- c-addr )
