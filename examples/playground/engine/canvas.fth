\ Drawing on the playground's canvas. The point 0 0 is at the top left, and whatever lies outside is left out.

\ The width of the canvas in pixels.
#320 constant canvas-width ( -- n )
\ The height of the canvas in pixels.
#200 constant canvas-height ( -- n )
\ Holds the colour that the drawing words use.
variable (pen) ( -- addr )
$FFFFFF (pen) !

\ Choose the colour for drawing, such as $FF8000 for orange.
: pen ( rgb -- ) (pen) ! ;
\ Draw a straight line from one point to another.
: draw-line ( x1 y1 x2 y2 -- ) (pen) @ (line) ;
\ Fill a rectangle whose top left corner is at x y.
: fill-box ( x y width height -- ) (pen) @ (box) ;
\ Draw one pixel.
: pixel ( x y -- ) 1 1 fill-box ;
\ Make the whole canvas black.
: clear-canvas ( -- ) 0 0 canvas-width canvas-height 0 (box) ;
