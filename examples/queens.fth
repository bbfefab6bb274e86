\ Counts the ways to place n queens so that none attacks another:  qwc queens.fth 8

: number ( str -- n ) +L1 0 begin c@x+ -if0 drop -L exit then '0' - swap 10 * + again ;
: size ( -- n ) argc 2 > if 2 arg number else 8 then ;
size 1 16 btwi 0= abort" the size must be from 1 to 16"

1 size lshift 1- const board            \ a bit for each square of a row

: lowest ( bits -- bit ) dup negate and ;

\ x, y and z are the squares of this row that are attacked from above and along the two diagonals.
: solutions ( x y z -- n )
    +L3  x@ board = if -L 1 exit then
    0  x@ y@ or z@ or invert board and
    begin -if0 drop -L exit then
        dup lowest >r
        swap  x@ r@ or  y@ r@ or 1 lshift  z@ r@ or 1 rshift  solutions +  swap
    r> xor again ;

size . ." queens: " 0 0 0 solutions . ." solutions" cr
