\ More for the locals x, y and z.

\ Open a frame and take x from the stack.
: +L1 ( x -- ) +L x! ; inline
\ Open a frame and take x and y from the stack.
: +L2 ( x y -- ) +L y! x! ; inline
\ Open a frame and take x, y and z from the stack.
: +L3 ( x y z -- ) +L z! y! x! ; inline

\ Add 1 to x.
: x++ ( -- ) x@+ drop ; inline
\ Subtract 1 from x.
: x-- ( -- ) x@ 1- x! ; inline
\ Push x, then subtract 1 from it.
: x@- ( -- n ) x@ x-- ; inline
\ Fetch the byte at x.
: c@x ( -- c ) x@ c@ ; inline
\ Fetch the byte at x, then add 1 to x.
: c@x+ ( -- c ) x@+ c@ ; inline
\ Fetch the byte at x, then subtract 1 from x.
: c@x- ( -- c ) x@- c@ ; inline
\ Store a byte at x.
: c!x ( c -- ) x@ c! ; inline
\ Store a byte at x, then add 1 to x.
: c!x+ ( c -- ) x@+ c! ; inline
\ Store a byte at x, then subtract 1 from x.
: c!x- ( c -- ) x@- c! ; inline

\ Add 1 to y.
: y++ ( -- ) y@+ drop ; inline
\ Subtract 1 from y.
: y-- ( -- ) y@ 1- y! ; inline
\ Push y, then subtract 1 from it.
: y@- ( -- n ) y@ y-- ; inline
\ Fetch the byte at y.
: c@y ( -- c ) y@ c@ ; inline
\ Fetch the byte at y, then add 1 to y.
: c@y+ ( -- c ) y@+ c@ ; inline
\ Fetch the byte at y, then subtract 1 from y.
: c@y- ( -- c ) y@- c@ ; inline
\ Store a byte at y.
: c!y ( c -- ) y@ c! ; inline
\ Store a byte at y, then add 1 to y.
: c!y+ ( c -- ) y@+ c! ; inline
\ Store a byte at y, then subtract 1 from y.
: c!y- ( c -- ) y@- c! ; inline

\ Add 1 to z.
: z++ ( -- ) z@+ drop ; inline
\ Subtract 1 from z.
: z-- ( -- ) z@ 1- z! ; inline
\ Push z, then subtract 1 from it.
: z@- ( -- n ) z@ z-- ; inline
\ Fetch the byte at z.
: c@z ( -- c ) z@ c@ ; inline
\ Fetch the byte at z, then add 1 to z.
: c@z+ ( -- c ) z@+ c@ ; inline
\ Fetch the byte at z, then subtract 1 from z.
: c@z- ( -- c ) z@- c@ ; inline
\ Store a byte at z.
: c!z ( c -- ) z@ c! ; inline
\ Store a byte at z, then add 1 to z.
: c!z+ ( c -- ) z@+ c! ; inline
\ Store a byte at z, then subtract 1 from z.
: c!z- ( c -- ) z@- c! ; inline
