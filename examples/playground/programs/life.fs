\ Conway's Game of Life. The space bar sows
\ new cells, and q ends the game.

require canvas  require random

4 constant zoom
canvas-width zoom / constant width
canvas-height zoom / constant height
width height * constant area

area buffer: world
area buffer: future

\ The world wraps around at its edges.
: alive ( square -- 0|1 )
  area + area mod world + c@ ;
: row ( square -- n )
  dup 1- alive  over alive +  swap 1+ alive + ;
: crowd ( square -- n )
  dup width - row  over row +  swap width + row + ;
: lives? ( square -- flag )
  dup crowd  dup 3 =  swap 4 =  rot alive and  or ;

: generation ( -- )
  area 0 do  i lives? 1 and  future i + c!  loop
  future world area move ;

: paint ( square -- )
  width /mod  zoom * swap zoom * swap
  zoom 1- dup fill-box ;
: show ( -- )
  clear-canvas  $4FD1B9 pen
  area 0 do  i alive if i paint then  loop ;

: sow ( -- )
  area 3 / 0 do  1 area random world + c!  loop ;

: quit? ( -- flag )
  key? if key else 0 then
  dup bl = if sow then  'q' = ;

." The space bar sows, and q ends the game." cr
sow  begin  show 60 ms generation  quit? until
