\ Random numbers, which are not fit for secrets.
\
\ A counter goes up in steps of the golden ratio, and each value is scrambled.

\ Holds the counter. It starts from the clock.
variable seed ( -- a )   timer seed !
\ Start a sequence that is the same each time.
: seed! ( x -- ) seed ! ;

\ The top half of a cell from x, and the bottom half from y; with 32-bit cells, y alone.
: (wide) ( x y -- z ) swap #32 lshift or ;
\ Fold the top half of a cell into the bottom, and multiply.
: (stir) ( x -- x ) dup [ cell 4 * ] literal rshift xor  [ $BF58476D $7FEB352D (wide) ] literal * ;
\ A cell of random bits.
: rnd ( -- x )
    [ $9E3779B9 $9E3779B9 (wide) ] literal seed +!
    seed @ (stir) (stir)  dup [ cell 4 * ] literal rshift xor ;
\ A random number from 0 to n-1.
: random ( n -- u ) rnd 1 rshift swap mod ;
