\ What the text interpreter does in place of compiled code: the return stack, `does>` and loops.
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

\ Start a loop that reads its source again each time round, also inside a definition.
: [do] ( limit index -- ) 2>r save-input dup >r 0 do (park) loop r> (park)  2r> swap (park) (park) ; immediate
\ The index of that loop; inside a definition, compile it.
: [i] ( -- n ) (unpark) dup (park)  state @ if (literal) then ; immediate
\ Add n to an index; has it crossed the limit?
: (step) ( n limit index -- index f ) (do) (+loop) i swap unloop ;
\ Add n to the index of a `[do]`, and go back unless it has crossed the limit.
: [+loop] ( n -- )
    (#parked) @ {: n top :}  (unpark) (unpark) {: index limit :}
    (unpark) dup >r 0 do (unpark) loop r>
    n limit index (step) if drop 0 ?do drop loop exit then
    top 1- (#parked) ! (park)  restore-input abort" `[loop]` cannot go back to an earlier line of a stream" ; immediate
\ The same for 1.
: [loop] ( -- ) 1 postpone [+loop] ; immediate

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
