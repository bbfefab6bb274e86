\ The stacks as memory.
\
\ Programs expect a stack to grow downward, and the machine's stacks grow upward. So each stack also has a window:
\ a range of addresses that shows its slots in reverse. The bottom of the window is the address of the empty stack.

\ Holds what `sp@` returns when the data stack is empty.
variable sp0 ( -- a-addr )   (data-window) sp0 !
\ Holds what `rp@` returns when the return stack is empty.
variable rp0 ( -- a-addr )   (return-window) rp0 !
\ Holds what `fp@` returns when the float stack is empty.
variable fp0 ( -- a-addr )   (float-window) fp0 !
\ Another name for `sp0`.
sp0 constant s0 ( -- a-addr )
\ Another name for `rp0`.
rp0 constant r0 ( -- a-addr )

\ Return the depth at which the top of a stack has this address, given the size of a slot.
: (depth-at) ( addr window size -- u )
    -rot swap - swap /mod  swap over (max-depth) u> or
    if (e-address) s" invalid address: a stack pointer must point into its own stack" (fail) then ;
\ Return the address of the top of the data stack. Deeper cells have higher addresses.
: sp@ ( -- a-addr ) depth cells (data-window) swap - ; inline
\ Make the cell at an address from `sp@` the top of the data stack.
: sp! ( a-addr -- ... ) (data-window) cell (depth-at) (sp) ! ;
\ Return the address of the top of the return stack. Deeper cells have higher addresses.
: rp@ ( -- a-addr ) (return-window) (rsp) @ cells - ; inline
\ Make the cell at an address from `rp@` the top of the return stack. This does not end any `do` loop.
: rp! ( a-addr -- ; R: i*x -- j*x ) (return-window) cell (depth-at) (rsp) ! ; inline
\ Return the address of the top of the float stack. Deeper floats have higher addresses.
: fp@ ( -- addr ) (float-window) fdepth floats - ; inline
\ Make the float at an address from `fp@` the top of the float stack.
: fp! ( addr -- ) (float-window) float (depth-at) (fsp) ! ;

\ Copy the second cell of the return stack.
: r'@ ( -- x ) r> r@ swap >r ; inline compile-only
\ Copy the cell at depth u of the return stack, not counting the cells of `do` loops. `0 rpick` is `r@`.
: rpick ( u -- x ) (rsp) @ swap - cells rstk + @ ; inline compile-only
\ Empty the float stack.
: fclearstack ( F: ... -- ) 0 (fsp) ! ;
\ Empty the data and float stacks.
: clearstacks ( ... -- ) fclearstack clearstack ;

\ A stack of the program's own is a string variable whose text is the cells, bottom first.

\ Make an empty stack. The stack grows as needed, so n is ignored.
: stack ( n -- stack ) drop  align here 0 , ;
\ Define a word that pushes a new, empty stack.
: stack: ( n "name" -- ) stack constant ;
\ Insert x into a stack, at an offset in bytes from the bottom.
: (insert-cell) ( x stack offset -- ) {: w^ x stack offset :}  x cell stack offset $ins ;
\ Remove and return the cell at an offset in bytes from the bottom of a stack. An empty stack gives 0.
: (remove-cell) ( stack offset -- x ) over $@len if  over $@ drop over + @ -rot cell $del  else 2drop 0 then ;
\ Push x on a stack.
: >stack ( x stack -- ) dup $@len (insert-cell) ;
\ Pop x from a stack, or return 0 if the stack is empty.
: stack> ( stack -- x ) dup $@len cell- (remove-cell) ;
\ Insert x at the bottom of a stack.
: >back ( x stack -- ) 0 (insert-cell) ;
\ Remove x from the bottom of a stack, or return 0 if the stack is empty.
: back> ( stack -- x ) 0 (remove-cell) ;
\ Return all the cells of a stack, bottom first, and their count.
: get-stack ( stack -- x1 ... xn n ) $@ dup cell/ >r  bounds ?do i @ cell +loop  r> ;
\ Replace the cells of a stack.
: set-stack ( x1 ... xn n stack -- ) {: n stack :}  stack $free  n 0 ?do stack >back loop ;
\ Insert x1 below each x2 in a stack.
: +after ( x1 x2 stack -- )
    {: x1 x2 stack :}  stack get-stack stack $free
    0 ?do  dup stack >back  x2 = if x1 stack >back then  loop ;
\ Remove each x from a stack.
: -stack ( x stack -- ) {: x stack :}  stack get-stack stack $free  0 ?do  dup x = if drop else stack >back then  loop ;
