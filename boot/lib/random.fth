\ Random numbers.
\
\ The generator adds a constant to a counter, and scrambles the counter's new value. It is not suitable for secrets.
\
\ The counter is seeded from the clock at its first use in each run, unless the program has chosen a seed. To tell the
\ two cases apart, `(clock-seed)` advances in step with the counter, and only a seed of the program's makes them differ.

(import) random

\ Holds the counter.
variable (seed) ( -- addr )
\ Holds the same value as the counter until the program chooses a seed.
variable (clock-seed) ( -- addr )
\ Store x in both the counter and `(clock-seed)`.
: (both-seeds!) ( x -- ) dup (seed) !  (clock-seed) ! ;
0 (both-seeds!)   0 (seeded?) !
\ Seed the counter from the clock, unless the program has chosen a seed.
: (reseed) ( -- ) (seed) @ (clock-seed) @ = if timer (both-seeds!) then  1 (seeded?) ! ;
\ Holds the generator's state. Unless the program sets it, it is seeded from the clock in each run, even from an image.
: seed ( -- addr ) (seeded?) @ 0= if (reseed) then  (seed) ;
\ Seed the generator with x. The same seed always produces the same sequence.
: seed! ( x -- ) dup (seed) !  invert (clock-seed) ! ;

\ Join two 32-bit halves into a cell. With 32-bit cells, the result is the low half alone.
: (wide) ( high low -- x ) swap #32 lshift or ;
\ The number of bits in half a cell.
cell 4 * constant (half-cell-bits) ( -- n )
\ The step of the counter, which is made from the bits of the golden ratio.
$9E3779B9 $9E3779B9 (wide) constant (seed-step) ( -- x )
\ The odd factor by which `(stir)` multiplies.
$BF58476D $7FEB352D (wide) constant (stir-factor) ( -- x )
\ Scramble a cell: mix its high half into its low half, then multiply.
: (stir) ( x1 -- x2 ) dup (half-cell-bits) rshift xor  (stir-factor) * ;
\ Return a cell of random bits.
: rnd ( -- x )
    (seed-step) dup seed +!  (clock-seed) +!
    (seed) @ (stir) (stir)  dup (half-cell-bits) rshift xor ;
\ Return a random number from 0 to n-1.
: random ( n -- u ) rnd 1 rshift swap mod ;             \ The shift clears the sign bit.
