\ Double-cell arithmetic. The high cell of a double is on top.

\ Widen a number.
: s>d ( n -- d ) dup 0< ; inline
\ Narrow a double.
: d>s ( d -- n ) drop ; inline
\ Add doubles.
: d+ ( d d -- d ) rot + >r over + tuck u> r> swap - ;
\ Change a double's sign.
: dnegate ( d -- d ) invert swap negate tuck 0= - ;
\ Subtract doubles.
: d- ( d d -- d ) dnegate d+ ;
\ Add a number to a double.
: m+ ( d n -- d ) s>d d+ ;
\ Negate a double if n is negative.
: (?dnegate) ( d n -- d ) 0< if dnegate then ;
\ Drop a double's sign.
: dabs ( d -- ud ) dup (?dnegate) ;
\ Shift a double left by one.
: d2* ( d -- d ) 2dup d+ ;
\ Shift a double right by one, keeping the sign.
: d2/ ( d -- d ) dup 2/ -rot [ 8 cells 1- ] literal lshift swap 1 rshift or swap ;

\ Is the double 0?
: d0= ( d -- f ) or 0= ; inline
\ Is the double negative?
: d0< ( d -- f ) nip 0< ; inline
\ Are two doubles equal?
: d= ( d d -- f ) rot xor -rot xor d0= ;
\ Do two doubles differ?
: d<> ( d d -- f ) d= 0= ;
\ Is the first double less?
: d< ( d d -- f ) rot 2dup = if 2drop u< exit then > nip nip ;
\ Is the first double greater?
: d> ( d d -- f ) 2swap d< ;
\ Is the first double at most the second?
: d<= ( d d -- f ) d> 0= ;
\ Is the first double at least the second?
: d>= ( d d -- f ) d< 0= ;
\ Is the double positive?
: d0> ( d -- f ) 0. d> ;
\ Is the double other than 0?
: d0<> ( d -- f ) or 0<> ; inline
\ Is the first double less, both unsigned?
: du< ( ud ud -- f ) rot 2dup = if 2drop u< exit then u> nip nip ;
\ Keep the greater double.
: dmax ( d d -- d ) 2over 2over d< if 2swap then 2drop ;
\ Keep the lesser double.
: dmin ( d d -- d ) 2over 2over d> if 2swap then 2drop ;
\ Compile code that pushes a pair.
: 2literal ( x y -- ) swap (literal) (literal) ; (compiler)

\ What the signs of two factors add to the high cell of their unsigned product.
: (sign-share) ( a b -- n ) over 0< over *  -rot 0< *  + ;
\ Multiply to a double.
: m* ( n n -- d ) 2dup (sign-share) -rot  um*  rot + ;
\ Give u the sign of n, or throw -11 if it does not fit.
: (signed) ( u n -- n ) 0< if negate dup 0> else dup 0< then (e-range) and throw ;
\ Drop the signs of a dividend and a divisor.
: (magnitudes) ( d n -- ud u ) abs -rot dabs rot ;
\ The quotient of a double and a number, truncated toward zero.
: (quotient) ( d n -- quot ) 2dup xor >r  (magnitudes) um/mod nip  r> (signed) ;
\ Divide a double, truncating toward zero.
: sm/rem ( d n -- rem quot )
    third 0< third = if nip /mod exit then      \ most dividends fit a cell
    third over 2>r (quotient)  2r> third * - swap ;
\ Divide a double, rounding down.
: fm/mod ( d n -- rem quot )
    dup >r sm/rem  over dup r@ xor 0< and if 1- dup 0>= (e-range) and throw  swap r@ + swap then  rdrop ;
\ Multiply to a double, then divide.
: */mod ( a b c -- rem quot ) >r m* r> sm/rem ;
\ Multiply to a double, then divide.
: */ ( a b c -- a*b/c ) */mod nip ;
\ Multiply a double to three cells, then divide.
: m*/ ( d a b -- d*a/b )
    >r 2dup xor r@ xor r> abs 2>r  abs >r dabs
    swap r@ um* rot r> um* rot 0 d+
    r@ um/mod -rot r> um/mod nip swap  r> (?dnegate) ;
\ Divide the high cell of a double, and leave its remainder in that cell.
: (reduce-high) ( ud u -- high-quot ud u ) tuck u/mod swap 2swap rot swap ;
\ Divide an unsigned double, giving a double quotient.
: ud/mod ( ud u -- rem ud ) over if (reduce-high) um/mod rot else um/mod 0 then ;
