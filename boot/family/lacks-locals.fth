\ The primitives that DWC lacks.

\ Add 1.
: 1+ ( n -- n+1 ) 1 + ; inline
\ Subtract 1.
: 1- ( n -- n-1 ) 1 - ; inline
\ Is n 0?
: 0= ( n -- f ) 0 = ; inline

: t0 ( n -- a ) (tsp) @ + cells tstk + ; inline     \ the address of x, y or z

\ Push the local x.
: x@ ( -- n ) 0 t0 @ ;
\ Push the local y.
: y@ ( -- n ) 1 t0 @ ;
\ Push the local z.
: z@ ( -- n ) 2 t0 @ ;
\ Set the local x.
: x! ( n -- ) 0 t0 ! ;
\ Set the local y.
: y! ( n -- ) 1 t0 ! ;
\ Set the local z.
: z! ( n -- ) 2 t0 ! ;
\ Open a frame with a new x, y and z, all 0.
: +L ( -- ) ( L: -- x y z ) (tsp) @ 3 + (max-tsp) > if (e-locals) throw then  3 (tsp) +!  0 x! 0 y! 0 z! ;
\ Close the frame, if one is open.
: -L ( -- ) (tsp) @ 2 > if -3 (tsp) +! then ;
