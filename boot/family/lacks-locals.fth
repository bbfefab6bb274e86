\ The primitives that DWC lacks.

\ Add 1.
: 1+ ( n -- n+1 ) 1 + ; inline
\ Subtract 1.
: 1- ( n -- n-1 ) 1 - ; inline
\ Is x equal to 0?
: 0= ( x -- flag ) 0 = ; inline

\ The locals x, y and z are three consecutive slots of the stack `tstk`, and together they are a locals frame.
\ `(tsp)` holds the number of the slot of x, which is 0 while no frame is open.

\ Return the address of a local, where n is 0 for x, 1 for y and 2 for z.
: (local-address) ( n -- addr ) (tsp) @ + cells tstk + ; inline

\ Push the local x.
: x@ ( -- n ) 0 (local-address) @ ;
\ Push the local y.
: y@ ( -- n ) 1 (local-address) @ ;
\ Push the local z.
: z@ ( -- n ) 2 (local-address) @ ;
\ Set the local x to n.
: x! ( n -- ) 0 (local-address) ! ;
\ Set the local y to n.
: y! ( n -- ) 1 (local-address) ! ;
\ Set the local z to n.
: z! ( n -- ) 2 (local-address) ! ;
\ Open a locals frame with a new x, y and z, which are all 0.
: +L ( -- ) ( L: -- x y z )
    (tsp) @ 3 + (max-tsp) > if (e-locals) throw then
    3 (tsp) +!  0 x! 0 y! 0 z! ;
\ Close the current locals frame, if one is open.
: -L ( -- ) (tsp) @ 2 > if -3 (tsp) +! then ;
