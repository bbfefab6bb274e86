\ The stack, and arithmetic.

\ Copy the top cell under the second.
: tuck ( a b -- b a b ) swap over ; inline
\ Discard the second cell.
: nip ( a b -- b ) swap drop ; inline
\ Bring the third cell to the top.
: rot ( a b c -- b c a ) >r swap r> swap ; inline
\ Put the top cell under the next two.
: -rot ( a b c -- c a b ) swap >r swap r> ; inline
\ Copy the top two cells.
: 2dup ( a b -- a b a b ) over over ; inline
\ Discard the top two cells.
: 2drop ( a b -- ) drop drop ; inline
\ Copy n unless it is 0.
: ?dup ( n -- n n | 0 ) -if dup then ;
\ Discard the top of the return stack.
: rdrop ( -- ) r> drop ; inline compile-only
\ The number of cells on the stack.
: depth ( -- n ) (sp) @ 1- ;
\ Empty the stack.
: 0sp ( ... -- ) 0 (sp) ! ;

\ Is n negative?
: 0< ( n -- f ) 0 < ; inline
\ Is n positive?
: 0> ( n -- f ) 0 > ; inline
\ Do a and b differ?
: <> ( a b -- f ) = 0= ; inline
\ Is a at most b?
: <= ( a b -- f ) > 0= ; inline
\ Is a at least b?
: >= ( a b -- f ) < 0= ; inline
\ Is n from low to high, both included?
: btwi ( n low high -- f ) >r over <= swap r> <= and ;

\ Flip every bit.
: invert ( n -- n ) -1 xor ; inline
\ Drop the sign.
: abs ( n -- u ) dup negate max ; inline
\ Divide, truncating toward zero.
: / ( a b -- quot ) /mod nip ; inline
\ The remainder, which has the sign of a.
: mod ( a b -- rem ) /mod drop ; inline
\ Multiply, then divide.
: */ ( a b c -- a*b/c ) >r * r> / ; inline
\ The bytes in n KiB.
: kb ( n -- bytes ) 1024 * ; inline
\ The bytes in n MiB.
: mb ( n -- bytes ) kb kb ; inline
