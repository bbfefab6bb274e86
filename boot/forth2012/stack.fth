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
\ Is a greater than b, both unsigned?
: u> ( a b -- f ) swap u< ; inline
\ Is a at most b, both unsigned?
: u<= ( a b -- f ) swap u>= ; inline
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
