\ Conway's Game of Life on a torus: a glider, at every eighth generation.

16 const width   8 const height
width height * const area
area var world   area var future

: spot ( column row -- offset ) height + height mod width *  swap width + width mod + ;
: alive? ( column row -- f ) spot world + c@ ;
: sow ( column row -- ) spot world + 1 swap c! ;

: crowd ( column row -- n )             \ counts the cell itself too
    +L2 0  3 for 3 for  x@ i + 1-  y@ j + 1-  alive? +  next next  -L ;
: survives? ( column row -- f ) 2dup crowd  dup 3 =  swap 4 = 2 * +  >r alive? 2 * 1+ r> and 0> ;

: generation ( -- )
    height for width for  i j survives?  i j spot future + c!  next next
    future world area cmove ;
: show ( -- ) height for  width for i j alive? if '#' else '.' then emit next  cr  next ;

world area 0 fill
1 0 sow  2 1 sow  0 2 sow  1 2 sow  2 2 sow
3 for  ." generation " i 8 * (.) cr  show  8 for generation next  next
