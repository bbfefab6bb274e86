\ What only standard Forth has for floats.

\ The float nearest to a double.
: d>f ( d -- ; F: -- r ) over 0< over = if drop s>f else (d>f) then ;
\ Define a word that pushes a float until `to` changes it.
: fvalue ( F: r -- ) falign ['] f@ (accessor) f, ;
\ Move a float to the return stack.
: f>r ( F: r -- ) (f>bits) 2>r ; inline compile-only
\ Move a float from the return stack.
: fr> ( F: -- r ) 2r> (bits>f) ; inline compile-only
\ Copy a float from the return stack.
: fr@ ( F: -- r ) 2r@ (bits>f) ; inline compile-only
\ Give a the sign of b.
: fcopysign ( F: a b -- r ) (f>bits) [ cell float = ] literal if drop else nip then  fabs 0< if fnegate then ;

\ Fetch a float of 64 bits.
: df@ ( a -- ; F: -- r ) f@ ; inline
\ Store a float in 64 bits.
: df! ( a -- ; F: r -- ) f! ; inline
\ The bytes in n floats of 64 bits.
: dfloats ( n -- bytes ) floats ; inline
\ The address of the next float of 64 bits.
: dfloat+ ( a -- a ) float+ ; inline
\ Round an address up for a float of 64 bits.
: dfaligned ( a -- a ) faligned ; inline
\ Round `here` up for a float of 64 bits.
: dfalign ( -- ) falign ;
\ The bytes in n floats of 32 bits.
: sfloats ( n -- bytes ) 4 * ; inline
\ The address of the next float of 32 bits.
: sfloat+ ( a -- a ) 4 + ; inline
\ Round an address up for a float of 32 bits.
: sfaligned ( a -- a ) 3 + -4 and ; inline
\ Round `here` up for a float of 32 bits.
: sfalign ( -- ) here sfaligned here - allot ;
