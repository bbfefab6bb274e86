\ Locals.
\
\ There are three locals, x, y and z, which together are a locals frame. `+L` opens a new frame, and `-L` returns to the
\ previous one. The words here are shorthands, mostly for using a local as a counter or as a pointer to bytes.

\ Open a locals frame, and set x from the stack.
: +L1 ( x -- ) +L x! ; inline
\ Open a locals frame, and set x and y from the stack.
: +L2 ( x y -- ) +L y! x! ; inline
\ Open a locals frame, and set x, y and z from the stack.
: +L3 ( x y z -- ) +L z! y! x! ; inline

\ Add 1 to the local x.
: x++ ( -- ) x@+ drop ; inline
\ Subtract 1 from the local x.
: x-- ( -- ) x@ 1- x! ; inline
\ Push the local x, then subtract 1 from the local.
: x@- ( -- n ) x@ x-- ; inline
\ Fetch the byte at the address in the local x.
: c@x ( -- char ) x@ c@ ; inline
\ Fetch the byte at the address in the local x, then add 1 to x.
: c@x+ ( -- char ) x@+ c@ ; inline
\ Fetch the byte at the address in the local x, then subtract 1 from x.
: c@x- ( -- char ) x@- c@ ; inline
\ Store a byte at the address in the local x.
: c!x ( char -- ) x@ c! ; inline
\ Store a byte at the address in the local x, then add 1 to x.
: c!x+ ( char -- ) x@+ c! ; inline
\ Store a byte at the address in the local x, then subtract 1 from x.
: c!x- ( char -- ) x@- c! ; inline

\ Add 1 to the local y.
: y++ ( -- ) y@+ drop ; inline
\ Subtract 1 from the local y.
: y-- ( -- ) y@ 1- y! ; inline
\ Push the local y, then subtract 1 from the local.
: y@- ( -- n ) y@ y-- ; inline
\ Fetch the byte at the address in the local y.
: c@y ( -- char ) y@ c@ ; inline
\ Fetch the byte at the address in the local y, then add 1 to y.
: c@y+ ( -- char ) y@+ c@ ; inline
\ Fetch the byte at the address in the local y, then subtract 1 from y.
: c@y- ( -- char ) y@- c@ ; inline
\ Store a byte at the address in the local y.
: c!y ( char -- ) y@ c! ; inline
\ Store a byte at the address in the local y, then add 1 to y.
: c!y+ ( char -- ) y@+ c! ; inline
\ Store a byte at the address in the local y, then subtract 1 from y.
: c!y- ( char -- ) y@- c! ; inline

\ Add 1 to the local z.
: z++ ( -- ) z@+ drop ; inline
\ Subtract 1 from the local z.
: z-- ( -- ) z@ 1- z! ; inline
\ Push the local z, then subtract 1 from the local.
: z@- ( -- n ) z@ z-- ; inline
\ Fetch the byte at the address in the local z.
: c@z ( -- char ) z@ c@ ; inline
\ Fetch the byte at the address in the local z, then add 1 to z.
: c@z+ ( -- char ) z@+ c@ ; inline
\ Fetch the byte at the address in the local z, then subtract 1 from z.
: c@z- ( -- char ) z@- c@ ; inline
\ Store a byte at the address in the local z.
: c!z ( char -- ) z@ c! ; inline
\ Store a byte at the address in the local z, then add 1 to z.
: c!z+ ( char -- ) z@+ c! ; inline
\ Store a byte at the address in the local z, then subtract 1 from z.
: c!z- ( char -- ) z@- c! ; inline
