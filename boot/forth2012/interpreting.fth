\ What some compile-only words do outside a definition.
\
\ The return stack's words use a small stack of their own there, which holds no return address.

\ The most cells on that stack.
256 constant (max-parked) ( -- n )
\ That stack.
(max-parked) cells buffer: (parked) ( -- a )
\ Push a cell on it.
: (park) ( x -- ) (#parked) @ dup (max-parked) u>= (e-return-full) and throw  (parked) swap th!  1 (#parked) +! ;
\ Pop a cell from it.
: (unpark) ( -- x ) (#parked) @ 1- dup (max-parked) u>= (e-return-empty) and throw  dup (#parked) !  (parked) swap th@ ;

wordlist dup (substitutes) ! set-current

: >r     ( x -- )   (park) ;
: r>     ( -- x )   (unpark) ;
: r@     ( -- x )   (unpark) dup (park) ;
: rdrop  ( -- )     (unpark) drop ;
: 2>r    ( x y -- ) swap (park) (park) ;
: 2r>    ( -- x y ) (unpark) (unpark) swap ;
: 2r@    ( -- x y ) (unpark) (unpark) 2dup (park) (park) swap ;
: 2rdrop ( -- )     (unpark) (unpark) 2drop ;
: does>  ( -- )     (here) (does) (start) (noname) ;

forth-wordlist set-current
