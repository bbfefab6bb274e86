\ Straight lines that make a curve.
\ Change `factor`, and run again.

require canvas

240 constant points
4 constant factor

: angle ( n -- ; F: -- r )
  s>f pi f* 2e f* points s>f f/ ;

\ Return where point n lies on the circle.
: spot ( n -- x y )
  dup angle fcos 96e f* f>s  canvas-width 2/ +
  swap angle fsin 96e f* f>s  canvas-height 2/ + ;

\ Return a colour between blue and orange.
: shade ( n -- rgb )
  255 points */ {: red :}
  red 16 lshift  $A000 +  255 red - + ;

: thread ( n -- )
  dup shade pen
  dup spot  rot factor * spot  draw-line ;

clear-canvas
points 0 do  i thread  5 ms  loop
