\ Loops and the return stack while interpreting.
\
\ Outside a definition, `>r` and its relatives use a small stack of their own, called the parking stack, which
\ holds no return addresses. `[do]` keeps its state there too.

\ The greatest number of cells on the parking stack.
256 constant (max-parked) ( -- n )
\ The cells of the parking stack.
(max-parked) cells buffer: (parked) ( -- a-addr )
\ Push x on the parking stack.
: (park) ( x -- ) (#parked) @ dup (max-parked) u>= (e-return-full) and throw  (parked) swap th!  1 (#parked) +! ;
\ Pop x from the parking stack.
: (unpark) ( -- x ) (#parked) @ 1- dup (max-parked) u>= (e-return-empty) and throw  dup (#parked) !  (parked) swap th@ ;

\ Start a loop that reads its source again in each iteration, even inside a definition.
: [do] ( limit index -- )
    2>r save-input dup >r 0 do (park) loop r> (park)            \ Park the source location and its count of cells,
    2r> swap (park) (park) ; immediate                          \ then the limit, and the index on top.
\ Return the index of the innermost `[do]` loop. Inside a definition, compile the index as a literal.
: [i] ( -- n ) (unpark) dup (park)  state @ if (literal) then ; immediate
\ Add n to an index as `+loop` does. The flag is not 0 if the index has crossed the limit.
: (step) ( n limit index1 -- index2 flag ) (do) (+loop) i swap unloop ;
\ Add n to the index of a `[do]` loop, and repeat the loop unless the index has crossed the limit.
: [+loop] ( n -- )
    (#parked) @ {: n top :}  (unpark) (unpark) {: index limit :}
    (unpark) dup >r 0 do (unpark) loop r>                       ( x1 ... xu u )  \ as `save-input` left them
    n limit index (step) if drop 0 ?do drop loop exit then      ( x1 ... xu u new-index )
    top 1- (#parked) ! (park)                                   \ All but the index is still in the parking stack.
    restore-input abort" `[loop]` cannot go back to an earlier line of a stream" ; immediate
\ Add 1 to the index of a `[do]` loop, and repeat the loop unless the index has reached the limit.
: [loop] ( -- ) 1 postpone [+loop] ; immediate

\ Outside a definition, the text interpreter runs these substitutes in place of the compile-only words.

wordlist dup (substitutes) ! set-current

: >r     ( x -- )     (park) ;
: r>     ( -- x )     (unpark) ;
: r@     ( -- x )     (unpark) dup (park) ;
: rdrop  ( -- )       (unpark) drop ;
: 2>r    ( x1 x2 -- ) swap (park) (park) ;
: 2r>    ( -- x1 x2 ) (unpark) (unpark) swap ;
: 2r@    ( -- x1 x2 ) (unpark) (unpark) 2dup (park) (park) swap ;
: 2rdrop ( -- )       (unpark) (unpark) 2drop ;
: does>  ( -- )       (here) (does) (start) (noname) ;

forth-wordlist set-current
