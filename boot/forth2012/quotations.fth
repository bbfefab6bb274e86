\ Definitions inside definitions, and those that carry values with them.
\
\ A closure is new code that pushes its values and jumps to a quotation.

\ Holds how many cells and floats the open quotation captures; -1 cells if it is no closure.
2variable (captured) ( -- a )

\ Hide the locals of this definition, or show them again.
: (toggle-locals) ( -- )
    latest (#locals) @ (#outer) @ ?do  dup (flags) dup c@ (hidden-bit) xor swap c!  (older)  loop drop ;
\ Start a quotation. Outside a definition, 0 stands for the jump around it.
: (open-quotation) ( cells floats -- sys )
    2>r  state @ if (jmp) (forward) else :noname 0 then
    (captured) 2@ (self) @ (leaves) @ (#outer) @ (quote-sys) (tag)  2r> (captured) 2!
    (toggle-locals)  (#locals) @ (#outer) !  (leaves) off  (here) (self) ! ;
\ Start a definition inside another, which pushes its token.
: [: ( -- xt ) -1 0 (open-quotation) ; immediate

\ Compile code that pushes n cells.
: (cells,) ( x1 ... xn n -- ) dup 0> if swap >r 1- recurse r> (literal) else drop then ;
\ Compile code that pushes n floats.
: (floats,) ( n -- ; F: r1 ... rn -- ) dup 0> if (f>bits) 2>r 1- recurse 2r> (bits>f) (fliteral) else drop then ;
\ Compile code that pushes so many cells and floats, and goes on at cell k.
: (bind) ( ... cells floats k -- ) >r (floats,) (cells,) (jmp) (,) r> (,) ;
\ Make a closure. The jump around it keeps a definition whole that may be open.
: (closure) ( ... xt cells floats -- xt ) (jmp) (forward) >r  rot (bind)  r@ (resolve) r> 1+ ;
\ End a quotation or a closure.
: ;] ( -- )
    (quote-sys) (untag) drop  (leaves) @ 0<> (e-unbalanced) and throw  (end-scope)
    (captured) 2@ 2>r (self) @ >r
    (#outer) ! (leaves) ! (self) ! (captured) 2!  (toggle-locals)
    ?dup if
        (exit,) (resolve)  r> (literal)
        2r> over 0< if 2drop else postpone 2literal postpone (closure) then
    else
        postpone ;  r> (self) !  2r> over 0< if 2drop else (closure) then
    then ; immediate

\ Start a closure that takes a cell when it is made, and pushes it when it runs.
: [n:d ( x -- xt ) 1 0 (open-quotation) ; immediate
\ The same for a pair.
: [d:d ( x y -- xt ) 2 0 (open-quotation) ; immediate
\ The same for a float.
: [f:d ( -- xt ; F: r -- ) 0 1 (open-quotation) ; immediate
\ Start a closure whose locals, up to `:}d`, are taken when it is made.
: [{: ( ... -- xt )
    0 0 (open-quotation) (declare)
    0 0 (#locals) @ (#named) @ bounds ?do
        i (is-float) (local?) if 1+ i (two-cells) (local?) under+ else i (starts-empty) (local?) 1+ under+ then
    loop (captured) 2!  (fill-locals) ; immediate

\ Define a word that pushes so many cells and floats, and goes on at cell k.
: (const-does) ( ... cells floats k -- ) add-word (bind) ;
\ Define a word that pushes so many cells and floats, and runs the code that follows.
: const-does> ( ... cells floats -- ) (end-scope) (lit) (forward) postpone (const-does) (exit,) (resolve) ; (compiler)
