\ Gforth compatibility, starting with arithmetic and memory.
\
\ The library adds the words of Gforth that are not built in. Its last part redefines the built-in words whose
\ behaviour differs from Gforth's. A definition that uses its own name calls the word that it replaces.
\ The library must also load into the images of earlier releases, so it uses only the words that those have.

require random
(import) floored
(import) capture
(import) user
[undefined] open-pipe [if] (import) pipes [then]
(import) gforth

\ The number of bits in a cell.
8 cells constant (cell-bits) ( -- n )

\ Return x1 if the flag is not 0, and otherwise x2.
: select ( x1 x2 flag -- x ) if drop else nip then ;
\ Take each bit from x1 where the mask has a 1, and from x2 where the mask has a 0.
: mux ( x1 x2 mask -- x ) >r tuck xor r> and xor ;

\ A word that ends in `s` truncates toward zero, and a word that ends in `f` rounds toward negative infinity.

\ Divide, truncating toward zero, and return the remainder and the quotient.
: /mods ( n1 n2 -- rem quot ) /mod ; inline
\ Divide, truncating toward zero.
: /s ( n1 n2 -- quot ) / ; inline
\ Return the remainder, which has the sign of n1.
: mods ( n1 n2 -- rem ) mod ; inline
\ Divide, rounding down, and return the remainder and the quotient.
: /modf ( n1 n2 -- rem quot ) (floored/mod) ; inline
\ Divide, rounding down.
: /f ( n1 n2 -- quot ) /modf nip ; inline
\ Return the remainder, which has the sign of n2.
: modf ( n1 n2 -- rem ) /modf drop ; inline
\ Divide the double-cell product of n1 and n2 by n3, truncating toward zero. Also return the remainder.
: */mods ( n1 n2 n3 -- rem quot ) */mod ;
\ Divide the double-cell product of n1 and n2 by n3, truncating toward zero.
: */s ( n1 n2 n3 -- quot ) */ ;
\ Divide the double-cell product of n1 and n2 by n3, rounding down. Also return the remainder.
: */modf ( n1 n2 n3 -- rem quot ) >r m* r> fm/mod ;
\ Divide the double-cell product of n1 and n2 by n3, rounding down.
: */f ( n1 n2 n3 -- quot ) */modf nip ;
\ Divide the double-cell product of u1 and u2 by u3, all unsigned. Also return the remainder.
: u*/mod ( u1 u2 u3 -- rem quot ) >r um* r> um/mod ;
\ Divide the double-cell product of u1 and u2 by u3, all unsigned.
: u*/ ( u1 u2 u3 -- quot ) u*/mod nip ;
\ Divide a signed double by an unsigned number, rounding down.
: du/mod ( d u -- rem quot ) over 0< over and under+ um/mod ;

\ Gforth prepares a reciprocal to divide faster. Here the buffer just holds the divisor.

\ The size of a buffer for a prepared divisor.
cell constant staged/-size ( -- u )
\ Return the address of the divisor in a buffer.
: staged/-divisor ( buffer -- a-addr ) ; inline
\ Prepare a positive divisor for floored division.
: /f-stage1m ( n buffer -- ) over 1 < (e-range) and throw ! ;
\ Divide by a prepared divisor, rounding down, and return the remainder and the quotient.
: /modf-stage2m ( n buffer -- rem quot ) @ /modf ; inline
\ Divide by a prepared divisor, rounding down.
: /f-stage2m ( n buffer -- quot ) @ /f ; inline
\ Return the remainder of a floored division by a prepared divisor.
: modf-stage2m ( n buffer -- rem ) @ modf ; inline
\ Prepare a divisor for unsigned division.
: u/-stage1m ( u buffer -- ) ! ; inline
\ Divide u by a prepared divisor, and return the remainder and the quotient.
: u/mod-stage2m ( u buffer -- rem quot ) @ u/mod ; inline
\ Divide u by a prepared divisor.
: u/-stage2m ( u buffer -- quot ) @ u/ ; inline
\ Return the remainder of u divided by a prepared divisor.
: umod-stage2m ( u buffer -- rem ) @ umod ; inline

\ Round u1 up to a power of 2. The result for 0 is 0.
: >pow2 ( u1 -- u2 ) 1- log2 1+ 1 swap lshift ;
\ Reduce a shift count to less than the bits of a double.
: (double-count) ( u1 -- u2 ) [ (cell-bits) 2* 1- ] literal and ; inline

\ The built-in shifts give 0 for a count that is negative or too large, which these definitions rely on.

\ Shift a double left by u bits.
: dlshift ( ud1 u -- ud2 )
    (double-count) {: low high u :}
    low u lshift  high u lshift  low (cell-bits) u - rshift or  low u (cell-bits) - lshift or ;
\ Shift a double right by u bits, filling with zeros.
: drshift ( ud1 u -- ud2 )
    (double-count) {: low high u :}
    low u rshift  high (cell-bits) u - lshift or  high u (cell-bits) - rshift or  high u rshift ;
\ Flip the bits of both cells of a double where the mask has a 1.
: (dflip) ( d1 mask -- d2 ) tuck xor >r xor r> ;
\ Shift a double right by u bits, keeping the sign.
: darshift ( d1 u -- d2 ) over 0< {: u sign :}  sign (dflip) u drshift sign (dflip) ;
\ Rotate a double left by u bits.
: drol ( ud1 u -- ud2 ) {: d: ud u :}  ud u dlshift  ud u negate drshift  rot or >r or r> ;
\ Rotate a double right by u bits.
: dror ( ud1 u -- ud2 ) negate drol ;
\ Keep the low bits of x.
: (low-bits) ( x bits -- u ) 1 swap lshift 1- and ; inline
\ Rotate the low bits of x left by u. The number of bits must be a power of 2.
: (rotate) ( x u bits -- u2 )
    tuck 1- and {: x bits u :}  x u lshift  x bits (low-bits) bits u - rshift or  bits (low-bits) ;
\ Rotate the low 16 bits left by u bits.
: wrol ( u1 u -- u2 ) #16 (rotate) ;
\ Rotate the low 16 bits right by u bits.
: wror ( u1 u -- u2 ) negate wrol ;
\ Rotate the low 32 bits left by u bits.
: lrol ( u1 u -- u2 ) #32 (rotate) ;
\ Rotate the low 32 bits right by u bits.
: lror ( u1 u -- u2 ) negate lrol ;

\ Is the double at most 0?
: d0<= ( d -- flag ) d0> 0= ;
\ Is the double at least 0?
: d0>= ( d -- flag ) d0< 0= ;
\ Is ud1 greater than ud2, both unsigned?
: du> ( ud1 ud2 -- flag ) 2swap du< ;
\ Is ud1 at most ud2, both unsigned?
: du<= ( ud1 ud2 -- flag ) du> 0= ;
\ Is ud1 at least ud2, both unsigned?
: du>= ( ud1 ud2 -- flag ) du< 0= ;

\ Negative infinity.
-inf fconstant -infinity ( F: -- r )
\ Copy the third float to the top.
: fthird ( F: r1 r2 r3 -- r1 r2 r3 r1 ) 2 fpick ;
\ Copy the fourth float to the top.
: ffourth ( F: r1 r2 r3 r4 -- r1 r2 r3 r4 r1 ) 3 fpick ;
\ Return the dot product of two vectors of u floats. A stride is the distance in bytes between two elements.
: v* ( addr1 stride1 addr2 stride2 u -- ; F: -- r )
    {: x x-stride y y-stride u :}  0 s>f  u 0 ?do  x i x-stride * + f@  y i y-stride * + f@  f* f+  loop ;
\ Add r times the first vector of u floats to the second.
: faxpy ( addr1 stride1 addr2 stride2 u -- ; F: r -- )
    {: x x-stride y y-stride u :}  u 0 ?do  x i x-stride * + f@ fover f*  y i y-stride * + f+!  loop fdrop ;

\ Extend the sign of the low 8 bits.
: c>s ( x -- n ) $FF and $80 xor $80 - ; inline
\ Extend the sign of the low 16 bits.
: w>s ( x -- n ) $FFFF and $8000 xor $8000 - ; inline
\ Extend the sign of the low 32 bits.
: l>s ( x -- n ) $FFFFFFFF and $80000000 xor $80000000 - ; inline
\ Extend the sign of the low 64 bits, which changes nothing.
: x>s ( x -- n ) ; inline
\ Extend the sign of the low 64 bits of a double.
: xd>s ( xd -- d ) [ cell 8 = ] literal if drop s>d then ;
\ Fetch an unsigned 64-bit number as a double.
: xd@ ( addr -- ud ) f@ (f>bits) ;
\ Store the low 64 bits of a double.
: xd! ( ud addr -- ) -rot (bits>f) f! ;
\ Append the low 64 bits of a double to data space.
: xd, ( ud -- ) (bits>f) f, ;
\ Append 64 bits to data space.
: x, ( x -- ) 0 xd, ;
\ Convert 16 bits to or from big-endian order.
: wbe ( u1 -- u2 ) 8 wrol ;
\ Convert 32 bits to or from big-endian order.
: lbe ( u1 -- u2 ) dup wbe #16 lshift  swap #16 rshift wbe or ;
\ Convert 64 bits to or from big-endian order.
: xbe ( u1 -- u2 ) dup lbe #32 lshift  swap #32 rshift lbe or ;
\ Convert the low 64 bits of a double to or from big-endian order.
: xdbe ( ud1 -- ud2 ) [ cell 8 = ] literal if drop xbe 0 else lbe swap lbe then ;
\ Convert 16 bits to or from little-endian order, which is the machine's own.
: wle ( u1 -- u2 ) ; inline
\ Convert 32 bits to or from little-endian order.
: lle ( u1 -- u2 ) ; inline
\ Convert 64 bits to or from little-endian order.
: xle ( u1 -- u2 ) ; inline
\ Convert the low 64 bits of a double to or from little-endian order.
: xdle ( ud1 -- ud2 ) ; inline

\ The bytes in a 16-bit number.
2 constant /w ( -- u )
\ The bytes in a 32-bit number.
4 constant /l ( -- u )
\ The bytes in a 64-bit number.
8 constant /x ( -- u )
\ Subtract the size of a character, 1, from an address.
: char- ( c-addr1 -- c-addr2 ) 1- ; inline
\ Return the number of whole floats in n1 bytes.
: float/ ( n1 -- n2 ) float /f ; inline
\ Return the number of whole 64-bit floats in n1 bytes.
: dfloat/ ( n1 -- n2 ) /x /f ; inline
\ Return the number of whole 32-bit floats in n1 bytes.
: sfloat/ ( n1 -- n2 ) /l /f ; inline
\ Round an address up to a multiple of n, which must be a power of 2.
: *aligned ( addr1 n -- addr2 ) naligned ;
\ Round `here` up to a multiple of n, which must be a power of 2.
: *align ( n -- ) here swap *aligned here - allot ;
\ Round an address up to a multiple of 2.
: waligned ( addr1 -- addr2 ) /w *aligned ;
\ Round `here` up to a multiple of 2.
: walign ( -- ) /w *align ;
\ Round an address up to a multiple of 4.
: laligned ( addr1 -- addr2 ) /l *aligned ;
\ Round `here` up to a multiple of 4.
: lalign ( -- ) /l *align ;
\ Round an address up to a multiple of 8.
: xaligned ( addr1 -- addr2 ) /x *aligned ;
\ Round `here` up to a multiple of 8.
: xalign ( -- ) /x *align ;
\ Round an address up to the alignment that suits every type.
: maxaligned ( addr1 -- addr2 ) xaligned ;
\ Round `here` up to the alignment that suits every type.
: maxalign ( -- ) xalign ;
\ Round an address up, as `maxaligned` does.
: cfaligned ( addr1 -- addr2 ) xaligned ;
\ Round `here` up, as `maxalign` does.
: cfalign ( -- ) xalign ;

\ Holds the value of `here`.
(vh) constant dp ( -- a-addr )
\ Set `here` to an address.
: ->here ( addr -- ) here - allot ;
\ Append an address to data space.
: a, ( addr -- ) , ;
\ Copy u bytes to data space, and return the copy.
: save-mem-dict ( addr1 u -- addr2 u ) here over 2swap mem, ;
\ Enlarge a block on the heap by u bytes. Return the address of the new bytes, and the whole block.
: extend-mem ( addr1 u1 u -- addr addr2 u2 ) {: old size u :}  old size u + resize throw  dup size + swap  size u + ;
\ Free the heap block whose address and length are in a `2variable`, and store 0 0 there.
: free-mem-var ( a-addr -- ) dup 2@ drop ?dup if free throw then  0 0 rot 2! ;
\ The type of a growable buffer. `2@` on the buffer gives its address and length.
cell 3 cells 2constant buffer% ( -- align size )
\ Make a growable buffer empty.
: init-buffer ( buffer -- ) buffer% %size erase ;
\ Set the length of a growable buffer. The buffer's memory may move, and never shrinks.
: adjust-buffer ( u buffer -- )
    dup cell+ dup cell+ {: u buffer address room :}
    u room @ u> if  address @ u resize throw address !  u room !  then  u buffer ! ;

\ Store x1 at an address, and return what was there.
: !@ ( x1 a-addr -- x2 ) dup @ -rot ! ; inline
\ Add n to the cell at an address, and return what was there.
: +!@ ( n a-addr -- x ) dup @ -rot +! ; inline
\ Work like `!@`. Tasks switch only when they wait, so every word is atomic.
: atomic!@ ( x1 a-addr -- x2 ) !@ ; inline
\ Work like `+!@`.
: atomic+!@ ( n a-addr -- x ) +!@ ; inline
\ Store new at an address if the cell holds old, and return what was there.
: atomic?!@ ( new old a-addr -- x ) {: new old address :}  address @  dup old = if new address ! then ;
\ Do nothing, because no other thread uses the machine's memory.
: barrier ( -- ) ; inline
