\ The Mandelbrot set, in fixed-point numbers with 12 bits after the point.

4096 const one
78 const #columns   25 const #rows   100 const #steps

: f* ( a b -- a*b ) one */ ;
: escaped? ( re im -- f ) dup f* swap dup f* +  4 one * > ;
: square ( re im -- re im ) 2dup f* 2 * >r  dup f* swap dup f* swap -  r> ;

: steps ( re im -- n )                  \ how long the orbit of a point stays near 0
    +L2  0 0  #steps for
        square y@ + swap x@ + swap
        2dup escaped? if 2drop i unloop -L exit then
    next  2drop -L #steps ;

: shade ( n -- c ) dup #steps = if drop '@' exit then  2 / 8 min z"  .:-=+*#%" + c@ ;
: real ( column -- re ) 3 one * #columns */  one 11 5 */ - ;
: imaginary ( row -- im ) #rows 2 / -  one 5 2 */ #rows */ ;

#rows for  #columns for i real j imaginary steps shade emit next  cr  next
