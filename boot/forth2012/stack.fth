\ Stacks, comparisons and arithmetic.

\ Discard the second cell.
: nip ( x1 x2 -- x2 ) swap drop ; inline
\ Copy the top cell under the second.
: tuck ( x1 x2 -- x2 x1 x2 ) swap over ; inline
\ Bring the third cell to the top.
: rot ( x1 x2 x3 -- x2 x3 x1 ) >r swap r> swap ; inline
\ Put the top cell under the next two.
: -rot ( x1 x2 x3 -- x3 x1 x2 ) swap >r swap r> ; inline
\ Copy the top pair.
: 2dup ( x1 x2 -- x1 x2 x1 x2 ) over over ; inline
\ Discard the top pair.
: 2drop ( x1 x2 -- ) drop drop ; inline
\ Exchange the top two pairs.
: 2swap ( x1 x2 x3 x4 -- x3 x4 x1 x2 ) rot >r rot r> ; inline
\ Copy the second pair to the top.
: 2over ( x1 x2 x3 x4 -- x1 x2 x3 x4 x1 x2 ) >r >r 2dup r> -rot r> -rot ;
\ Bring the third pair to the top.
: 2rot ( x1 x2 x3 x4 x5 x6 -- x3 x4 x5 x6 x1 x2 ) >r >r 2swap r> r> 2swap ;
\ Discard the second pair.
: 2nip ( x1 x2 x3 x4 -- x3 x4 ) 2swap 2drop ;
\ Copy the top pair under the second.
: 2tuck ( x1 x2 x3 x4 -- x3 x4 x1 x2 x3 x4 ) 2swap 2over ;
\ Copy the third cell to the top.
: third ( x1 x2 x3 -- x1 x2 x3 x1 ) >r over r> swap ; inline
\ Copy the fourth cell to the top.
: fourth ( x1 x2 x3 x4 -- x1 x2 x3 x4 x1 ) >r third r> swap ; inline
\ Empty the data stack.
: clearstack ( i*x -- ) 0 (sp) ! ;
\ Return the number of cells on the data stack.
: depth ( -- n ) (sp) @ 1- ;

\ Discard the top of the return stack.
: rdrop ( -- ) r> drop ; inline compile-only
\ Move a pair to the return stack.
: 2>r ( x1 x2 -- ) swap >r >r ; inline compile-only
\ Move a pair from the return stack.
: 2r> ( -- x1 x2 ) r> r> swap ; inline compile-only
\ Copy a pair from the return stack.
: 2r@ ( -- x1 x2 ) r> r@ over >r swap ; inline compile-only
\ Discard a pair from the return stack.
: 2rdrop ( -- ) rdrop rdrop ; inline compile-only

\ The true flag, which has every bit set.
-1 constant true ( -- flag )
\ The false flag, which is 0.
0 constant false ( -- flag )
\ The null address.
0 constant nil ( -- 0 )

\ The comparison primitives return 1 for true, and standard Forth needs -1, so `negate` follows each primitive.
\ The order matters: until a name such as `0=` is redefined below, the name still means the primitive.

\ Do x1 and x2 differ?
: <> ( x1 x2 -- flag ) = 0= negate ; inline
\ Is n1 at most n2?
: <= ( n1 n2 -- flag ) > 0= negate ; inline
\ Is n1 at least n2?
: >= ( n1 n2 -- flag ) < 0= negate ; inline
\ Is u1 at least u2, both unsigned?
: u>= ( u1 u2 -- flag ) u< 0= negate ; inline
\ Is x other than 0?
: 0<> ( x -- flag ) 0= 0= negate ; inline
\ Is x 0?
: 0= ( x -- flag ) 0= negate ; inline
\ Are x1 and x2 equal?
: = ( x1 x2 -- flag ) = negate ; inline
\ Is n1 less than n2?
: < ( n1 n2 -- flag ) < negate ; inline
\ Is n1 greater than n2?
: > ( n1 n2 -- flag ) > negate ; inline
\ Is u1 less than u2, both unsigned?
: u< ( u1 u2 -- flag ) u< negate ; inline
\ Is r1 less than r2?
: f< ( -- flag ; F: r1 r2 -- ) f< negate ; inline
\ Is r1 at most r2?
: f<= ( -- flag ; F: r1 r2 -- ) f<= negate ; inline
\ Are r1 and r2 equal?
: f= ( -- flag ; F: r1 r2 -- ) f= negate ; inline
\ Is u1 greater than u2, both unsigned?
: u> ( u1 u2 -- flag ) swap u< ; inline
\ Is u1 at most u2, both unsigned?
: u<= ( u1 u2 -- flag ) swap u>= ; inline
\ Do u1 and u2 differ?
: u<> ( u1 u2 -- flag ) <> ; inline
\ Is n negative?
: 0< ( n -- flag ) 0 < ; inline
\ Is n positive?
: 0> ( n -- flag ) 0 > ; inline
\ Is n at most 0?
: 0<= ( n -- flag ) 0 <= ; inline
\ Is n at least 0?
: 0>= ( n -- flag ) 0 >= ; inline
\ Is n from low up to but not including high?
: within ( n low high -- flag ) over - >r - r> u< ; inline

\ Flip every bit.
: invert ( x1 -- x2 ) -1 xor ; inline
\ Return the absolute value of n.
: abs ( n -- u ) dup negate max ; inline
\ Shift left by one bit.
: 2* ( x1 -- x2 ) 2 * ; inline
\ Divide n1 by n2, truncating toward zero.
: / ( n1 n2 -- quot ) /mod nip ; inline
\ Return the remainder of n1 divided by n2, which has the sign of n1.
: mod ( n1 n2 -- rem ) /mod drop ; inline
\ Turn a range of memory into the limit and index for a `do` loop.
: bounds ( addr u -- addr+u addr ) over + swap ; inline
\ Add the top cell to the third.
: under+ ( n1 x n2 -- n1+n2 x ) rot + swap ; inline

\ There is no `if` yet, so `umin` and `umax` use a flag as a mask that selects u1 or u2.

\ Return the lesser of two unsigned numbers.
: umin ( u1 u2 -- u3 ) 2dup u< >r over xor r> invert and xor ;
\ Return the greater of two unsigned numbers.
: umax ( u1 u2 -- u3 ) 2dup u> >r over xor r> invert and xor ;

\ Return the sign of n1 as -1, 0 or 1.
: sgn ( n1 -- n2 ) -1 max 1 min ; inline
\ Shift right by u bits, keeping the sign.
: arshift ( n1 u -- n2 ) over 0< >r swap r@ xor swap rshift r> xor ;
\ The number of bits in a cell.
8 cells constant (cell-bits) ( -- n )
\ Rotate left by u bits.
: rol ( x1 u -- x2 ) [ (cell-bits) 1- ] literal and  over over lshift -rot  (cell-bits) swap - rshift or ;
\ Rotate right by u bits.
: ror ( x1 u -- x2 ) negate rol ;
\ Divide u1 by u2, both unsigned, and return the remainder and the quotient.
: u/mod ( u1 u2 -- rem quot ) 0 swap um/mod ; inline
\ Divide u1 by u2, both unsigned.
: u/ ( u1 u2 -- quot ) u/mod nip ; inline
\ Return the remainder of u1 divided by u2, both unsigned.
: umod ( u1 u2 -- rem ) u/mod drop ; inline
\ Is u a power of 2?
: pow2? ( u -- flag ) dup dup 1- and 0= swap 0<> and ;
