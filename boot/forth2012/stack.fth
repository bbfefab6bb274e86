\ The stacks, flags and single-cell arithmetic.

\ Discard the second cell.
: nip ( a b -- b ) swap drop ; inline
\ Copy the top cell under the second.
: tuck ( a b -- b a b ) swap over ; inline
\ Bring the third cell to the top.
: rot ( a b c -- b c a ) >r swap r> swap ; inline
\ Put the top cell under the next two.
: -rot ( a b c -- c a b ) swap >r swap r> ; inline
\ Copy the top pair.
: 2dup ( a b -- a b a b ) over over ; inline
\ Discard the top pair.
: 2drop ( a b -- ) drop drop ; inline
\ Exchange the top two pairs.
: 2swap ( a b c d -- c d a b ) rot >r rot r> ; inline
\ Copy the second pair to the top.
: 2over ( a b c d -- a b c d a b ) >r >r 2dup r> -rot r> -rot ;
\ Bring the third pair to the top.
: 2rot ( a b c d e f -- c d e f a b ) >r >r 2swap r> r> 2swap ;
\ Discard the second pair.
: 2nip ( a b c d -- c d ) 2swap 2drop ;
\ Copy the top pair under the second.
: 2tuck ( a b c d -- c d a b c d ) 2swap 2over ;
\ Copy the third cell to the top.
: third ( a b c -- a b c a ) >r over r> swap ; inline
\ Copy the fourth cell to the top.
: fourth ( a b c d -- a b c d a ) >r third r> swap ; inline
\ Empty the stack.
: clearstack ( ... -- ) 0 (sp) ! ;
\ The number of cells on the stack.
: depth ( -- n ) (sp) @ 1- ;

\ Discard the top of the return stack.
: rdrop ( -- ) r> drop ; inline compile-only
\ Move a pair to the return stack.
: 2>r ( a b -- ) swap >r >r ; inline compile-only
\ Move a pair from the return stack.
: 2r> ( -- a b ) r> r> swap ; inline compile-only
\ Copy a pair from the return stack.
: 2r@ ( -- a b ) r> r@ over >r swap ; inline compile-only
\ Discard a pair from the return stack.
: 2rdrop ( -- ) rdrop rdrop ; inline compile-only

\ A flag with every bit set.
-1 constant true ( -- f )
\ A flag with no bit set.
0 constant false ( -- f )
\ The address of nothing.
0 constant nil ( -- 0 )

\ The primitives give 1 for true, so each of these ends with `negate`.

\ Do a and b differ?
: <> ( a b -- f ) = 0= negate ; inline
\ Is a at most b?
: <= ( a b -- f ) > 0= negate ; inline
\ Is a at least b?
: >= ( a b -- f ) < 0= negate ; inline
\ Is a at least b, both unsigned?
: u>= ( a b -- f ) u< 0= negate ; inline
\ Is x other than 0?
: 0<> ( x -- f ) 0= 0= negate ; inline
\ Is x 0?
: 0= ( x -- f ) 0= negate ; inline
\ Are a and b equal?
: = ( a b -- f ) = negate ; inline
\ Is a less than b?
: < ( a b -- f ) < negate ; inline
\ Is a greater than b?
: > ( a b -- f ) > negate ; inline
\ Is a less than b, both unsigned?
: u< ( a b -- f ) u< negate ; inline
\ Is a less than b?
: f< ( -- f ; F: a b -- ) f< negate ; inline
\ Is a at most b?
: f<= ( -- f ; F: a b -- ) f<= negate ; inline
\ Are a and b equal?
: f= ( -- f ; F: a b -- ) f= negate ; inline
\ Is a greater than b, both unsigned?
: u> ( a b -- f ) swap u< ; inline
\ Is a at most b, both unsigned?
: u<= ( a b -- f ) swap u>= ; inline
\ The same as `<>`.
: u<> ( a b -- f ) <> ; inline
\ Is n negative?
: 0< ( n -- f ) 0 < ; inline
\ Is n positive?
: 0> ( n -- f ) 0 > ; inline
\ Is n at most 0?
: 0<= ( n -- f ) 0 <= ; inline
\ Is n at least 0?
: 0>= ( n -- f ) 0 >= ; inline
\ Is n from low up to but not including high?
: within ( n low high -- f ) over - >r - r> u< ; inline

\ Flip every bit.
: invert ( x -- x ) -1 xor ; inline
\ Drop the sign.
: abs ( n -- u ) dup negate max ; inline
\ Shift left by one.
: 2* ( x -- x ) 2 * ; inline
\ Divide, truncating toward zero.
: / ( a b -- quot ) /mod nip ; inline
\ The remainder, which has the sign of a.
: mod ( a b -- rem ) /mod drop ; inline
\ Turn a range into the limit and index of a loop.
: bounds ( a n -- a+n a ) over + swap ; inline
\ Add the top cell to the third.
: under+ ( a b c -- a+c b ) rot + swap ; inline
\ Keep the lesser, both unsigned.
: umin ( a b -- u ) 2dup u< >r over xor r> invert and xor ;
\ Keep the greater, both unsigned.
: umax ( a b -- u ) 2dup u> >r over xor r> invert and xor ;
\ The sign of n: -1, 0 or 1.
: sgn ( n -- n ) -1 max 1 min ; inline
\ Shift right, keeping the sign.
: arshift ( n bits -- n ) over 0< >r swap r@ xor swap rshift r> xor ;
\ Rotate left.
: rol ( x bits -- x ) [ 8 cells 1- ] literal and  over over lshift -rot [ 8 cells ] literal swap - rshift or ;
\ Rotate right.
: ror ( x bits -- x ) negate rol ;
\ Divide unsigned cells.
: u/mod ( u u -- rem quot ) 0 swap um/mod ; inline
\ Divide unsigned cells.
: u/ ( u u -- quot ) u/mod nip ; inline
\ The remainder of unsigned cells.
: umod ( u u -- rem ) u/mod drop ; inline
\ Is exactly one bit set?
: pow2? ( u -- f ) dup dup 1- and 0= swap 0<> and ;
