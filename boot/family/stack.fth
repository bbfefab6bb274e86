\ The stack and arithmetic.

\ Copy the top cell under the second.
: tuck ( x1 x2 -- x2 x1 x2 ) swap over ; inline
\ Discard the second cell.
: nip ( x1 x2 -- x2 ) swap drop ; inline
\ Move the third cell to the top.
: rot ( x1 x2 x3 -- x2 x3 x1 ) >r swap r> swap ; inline
\ Move the top cell under the next two.
: -rot ( x1 x2 x3 -- x3 x1 x2 ) swap >r swap r> ; inline
\ Copy the top two cells.
: 2dup ( x1 x2 -- x1 x2 x1 x2 ) over over ; inline
\ Discard the top two cells.
: 2drop ( x1 x2 -- ) drop drop ; inline
\ Copy the top cell unless it is 0.
: ?dup ( x -- x x | 0 ) -if dup then ;
\ Discard the top cell of the return stack.
: rdrop ( -- ) r> drop ; inline compile-only
\ Return the number of cells on the stack.
: depth ( -- n ) (sp) @ 1- ;            \ `1-` leaves out the address that `(sp)` pushed.
\ Empty the stack.
: 0sp ( ... -- ) 0 (sp) ! ;

\ A comparison returns 1 for true and 0 for false.

\ Is n negative?
: 0< ( n -- flag ) 0 < ; inline
\ Is n greater than 0?
: 0> ( n -- flag ) 0 > ; inline
\ Do x1 and x2 differ?
: <> ( x1 x2 -- flag ) = 0= ; inline
\ Is n1 less than or equal to n2?
: <= ( n1 n2 -- flag ) > 0= ; inline
\ Is n1 greater than or equal to n2?
: >= ( n1 n2 -- flag ) < 0= ; inline
\ Is n between low and high, inclusive?
: btwi ( n low high -- flag ) >r over <= swap r> <= and ;

\ Flip every bit.
: invert ( x1 -- x2 ) -1 xor ; inline
\ Return the absolute value of n.
: abs ( n -- u ) dup negate max ; inline
\ Divide n1 by n2, truncating toward zero.
: / ( n1 n2 -- quot ) /mod nip ; inline
\ Return the remainder of n1 divided by n2, which has the sign of n1.
: mod ( n1 n2 -- rem ) /mod drop ; inline
\ Multiply n1 by n2, then divide by n3. The product must fit in one cell.
: */ ( n1 n2 n3 -- quot ) >r * r> / ; inline
\ Convert n KiB to bytes.
: kb ( n -- bytes ) 1024 * ; inline
\ Convert n MiB to bytes.
: mb ( n -- bytes ) kb kb ; inline
