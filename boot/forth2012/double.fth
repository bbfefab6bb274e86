\ Double-cell arithmetic.
\
\ A double takes two cells of the stack, with the high cell on top.

\ Convert a signed number to a double.
: s>d ( n -- d ) dup 0< ; inline
\ Convert a double to a single cell, by dropping the high cell.
: d>s ( d -- n ) drop ; inline
\ Add two doubles.
: d+ ( d1 d2 -- d3 ) rot + >r over + tuck u> r> swap - ;
\ Change a double's sign.
: dnegate ( d1 -- d2 ) invert swap negate tuck 0= - ;
\ Subtract d2 from d1.
: d- ( d1 d2 -- d3 ) dnegate d+ ;
\ Add a number to a double.
: m+ ( d1 n -- d2 ) s>d d+ ;
\ Negate a double if n is negative.
: (?dnegate) ( d1 n -- d2 ) 0< if dnegate then ;
\ Return the absolute value of a double.
: dabs ( d -- ud ) dup (?dnegate) ;
\ Shift a double left by one bit.
: d2* ( d1 -- d2 ) 2dup d+ ;
\ Shift a double right by one bit, keeping the sign.
: d2/ ( d1 -- d2 ) dup 2/ -rot [ (cell-bits) 1- ] literal lshift swap 1 rshift or swap ;

\ Is the double 0?
: d0= ( d -- flag ) or 0= ; inline
\ Is the double negative?
: d0< ( d -- flag ) nip 0< ; inline
\ Are two doubles equal?
: d= ( d1 d2 -- flag ) rot xor -rot xor d0= ;
\ Do two doubles differ?
: d<> ( d1 d2 -- flag ) d= 0= ;
\ Is d1 less than d2?
: d< ( d1 d2 -- flag ) rot 2dup = if 2drop u< exit then > nip nip ;
\ Is d1 greater than d2?
: d> ( d1 d2 -- flag ) 2swap d< ;
\ Is d1 at most d2?
: d<= ( d1 d2 -- flag ) d> 0= ;
\ Is d1 at least d2?
: d>= ( d1 d2 -- flag ) d< 0= ;
\ Is the double positive?
: d0> ( d -- flag ) 0. d> ;
\ Is the double other than 0?
: d0<> ( d -- flag ) or 0<> ; inline
\ Is ud1 less than ud2, both unsigned?
: du< ( ud1 ud2 -- flag ) rot 2dup = if 2drop u< exit then u> nip nip ;
\ Return the greater of two doubles.
: dmax ( d1 d2 -- d3 ) 2over 2over d< if 2swap then 2drop ;
\ Return the lesser of two doubles.
: dmin ( d1 d2 -- d3 ) 2over 2over d> if 2swap then 2drop ;
\ Compile code that pushes a pair.
: 2literal ( x1 x2 -- ) swap (literal) (literal) ; (compiler)

\ Return what must be subtracted from the high cell of the unsigned product of n1 and n2 to get the signed product.
: (sign-share) ( n1 n2 -- n3 ) over 0< over and  -rot 0< and  + ;
\ Multiply two signed numbers, and return the product as a double.
: m* ( n1 n2 -- d ) 2dup (sign-share) -rot  um*  rot - ;
\ Return u with the sign of n1. Throw -11 if the result does not fit in a cell.
: (signed) ( u n1 -- n2 ) 0< if negate dup 0> else dup 0< then (e-range) and throw ;
\ Return the absolute values of a dividend and a divisor.
: (magnitudes) ( d n -- ud u ) abs -rot dabs rot ;
\ Divide d by n, truncating toward zero, and return only the quotient.
: (quotient) ( d n -- quot ) 2dup xor >r  (magnitudes) um/mod nip  r> (signed) ;
\ Does d fit in a cell? Most dividends do, and then a division of cells is enough.
: (single?) ( d n -- d n flag ) third 0< third = ;
\ Divide d by n. Neither may be negative, so the direction of rounding does not matter.
: (plain/mod) ( d n -- rem quot ) um/mod  dup 0< (e-range) and throw ;
\ Divide any d by any n, truncating toward zero.
: (sm/rem) ( d n -- rem quot ) third over 2>r (quotient)  2r> third * - swap ;
\ Divide d by n, truncating toward zero.
: sm/rem ( d n -- rem quot ) (single?) if nip /mod exit then  2dup or 0< if (sm/rem) exit then  (plain/mod) ;
\ Divide any d by any n, rounding toward negative infinity.
: (fm/mod) ( d n -- rem quot )
    dup >r (sm/rem)                             ( rem quot ) ( R: n )
    over dup r@ xor 0< and if                   \ The remainder is not 0, and its sign differs from n's.
        1- dup 0>= (e-range) and throw  swap r@ + swap
    then rdrop ;
\ Divide d by n, rounding toward negative infinity.
: fm/mod ( d n -- rem quot )
    (single?) if nip (floored/mod) exit then  2dup or 0< if (fm/mod) exit then  (plain/mod) ;
\ Divide the double-cell product of n1 and n2 by n3, and return the remainder and the quotient.
: */mod ( n1 n2 n3 -- rem quot ) >r m* r> sm/rem ;
\ Divide the double-cell product of n1 and n2 by n3.
: */ ( n1 n2 n3 -- quot ) */mod nip ;
\ Divide the triple-cell product of d1 and n1 by n2.
: m*/ ( d1 n1 n2 -- d2 )
    >r 2dup xor r@ xor r> abs 2>r  abs >r dabs  ( ud ) ( R: sign |n2| |n1| )
    swap r@ um* rot r> um* rot 0 d+             ( low middle high ) ( R: sign |n2| )
    r@ um/mod -rot r> um/mod nip swap           ( ud ) ( R: sign )
    r> (?dnegate) ;
\ Divide the high cell of ud1 by u. In ud2, the remainder replaces the high cell.
: (reduce-high) ( ud1 u -- high-quot ud2 u ) tuck u/mod swap 2swap rot swap ;
\ Divide ud1 by u, and return the remainder and a double-cell quotient.
: ud/mod ( ud1 u -- rem ud2 ) over if (reduce-high) um/mod rot else um/mod 0 then ;
