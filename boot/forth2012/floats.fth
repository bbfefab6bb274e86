\ More words for floats.
\
\ Only standard Forth has these words. `boot/floats.fth` has the words that every dialect can load.

\ Convert a double to the nearest float.
: d>f ( d -- ; F: -- r ) over 0< over = if drop s>f else (d>f) then ;
\ Convert r to a double, dropping its fraction.
: f>d ( -- d ; F: r -- ) fdup fabs [ -1 1 rshift s>f ] fliteral f< if f>s s>d else f>d then ;
\ Define a word that pushes a float, at first r. `to` changes the float.
: fvalue ( "name" -- ; F: r -- ) falign ['] f@ (accessor) f, ;
\ Move a float to the return stack.
: f>r ( F: r -- ) (f>bits) 2>r ; inline compile-only
\ Move a float from the return stack.
: fr> ( F: -- r ) 2r> (bits>f) ; inline compile-only
\ Copy a float from the return stack.
: fr@ ( F: -- r ) 2r@ (bits>f) ; inline compile-only
\ Return r1 with the sign of r2.
: fcopysign ( F: r1 r2 -- r3 ) (f>bits) [ cell float = ] literal if drop else nip then  fabs 0< if fnegate then ;

\ Fetch a 64-bit float.
: df@ ( addr -- ; F: -- r ) f@ ; inline
\ Store r as a 64-bit float.
: df! ( addr -- ; F: r -- ) f! ; inline
\ Return the size in bytes of n1 64-bit floats.
: dfloats ( n1 -- n2 ) floats ; inline
\ Add the size of a 64-bit float to an address.
: dfloat+ ( addr1 -- addr2 ) float+ ; inline
\ Round an address up to the alignment of a 64-bit float.
: dfaligned ( addr1 -- addr2 ) faligned ; inline
\ Round `here` up to the alignment of a 64-bit float.
: dfalign ( -- ) falign ;
\ Return the size in bytes of n1 32-bit floats.
: sfloats ( n1 -- n2 ) 4 * ; inline
\ Add the size of a 32-bit float to an address.
: sfloat+ ( addr1 -- addr2 ) 4 + ; inline
\ Round an address up to the alignment of a 32-bit float.
: sfaligned ( addr1 -- addr2 ) 3 + -4 and ; inline
\ Round `here` up to the alignment of a 32-bit float.
: sfalign ( -- ) here sfaligned here - allot ;
