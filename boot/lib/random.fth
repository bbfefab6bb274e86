\ Random numbers, which are not fit for secrets.
\
\ A counter goes up in steps of the golden ratio, and each value is scrambled.

(import) random

\ Holds the counter.
variable (seed) ( -- a )
\ Holds a copy of the counter for as long as the program has not chosen a seed of its own.
variable (clock-seed) ( -- a )
\ Set the counter and its copy.
: (both-seeds!) ( x -- ) dup (seed) !  (clock-seed) ! ;
0 (both-seeds!)   0 (seeded?) !
\ Seed the counter from the clock, unless the program has chosen a seed.
: (reseed) ( -- ) (seed) @ (clock-seed) @ = if timer (both-seeds!) then  1 (seeded?) ! ;
\ Holds the counter. It is seeded from the clock at each start, also when the program runs from an image.
: seed ( -- a ) (seeded?) @ 0= if (reseed) then  (seed) ;
\ Start a sequence that is the same each time.
: seed! ( x -- ) dup (seed) !  invert (clock-seed) ! ;
\ The top half of a cell from x, and the bottom half from y; with 32-bit cells, y alone.
: (wide) ( x y -- z ) swap #32 lshift or ;
\ Fold the top half of a cell into the bottom, and multiply.
: (stir) ( x -- x ) dup [ cell 4 * ] literal rshift xor  [ $BF58476D $7FEB352D (wide) ] literal * ;
\ A cell of random bits.
: rnd ( -- x )
    [ $9E3779B9 $9E3779B9 (wide) ] literal  dup seed +!  (clock-seed) +!
    (seed) @ (stir) (stir)  dup [ cell 4 * ] literal rshift xor ;
\ A random number from 0 to n-1.
: random ( n -- u ) rnd 1 rshift swap mod ;
