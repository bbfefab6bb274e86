\ Random numbers, which are not fit for secrets.
\
\ A counter goes up in steps of the golden ratio, and each value is scrambled.

\ In place of a counter: take the clock's when a number is first wanted.
$5EED5EED constant (unseeded) ( -- x )
\ Holds the counter. It starts from the clock, in an image that of its own run.
variable seed ( -- a )   saving? if (unseeded) else timer then seed !
\ Start a sequence that is the same each time.
: seed! ( x -- ) seed ! ;

\ The top half of a cell from x, and the bottom half from y; with 32-bit cells, y alone.
: (wide) ( x y -- z ) swap #32 lshift or ;
\ Fold the top half of a cell into the bottom, and multiply.
: (stir) ( x -- x ) dup [ cell 4 * ] literal rshift xor  [ $BF58476D $7FEB352D (wide) ] literal * ;
\ A cell of random bits.
: rnd ( -- x )
    seed @ (unseeded) = if timer seed ! then
    [ $9E3779B9 $9E3779B9 (wide) ] literal seed +!
    seed @ (stir) (stir)  dup [ cell 4 * ] literal rshift xor ;
\ A random number from 0 to n-1.
: random ( n -- u ) rnd 1 rshift swap mod ;
