\ Quotations and closures.
\
\ A quotation is a nameless definition inside another definition, whose code jumps around the quotation.
\ A closure is new code that pushes captured values and then jumps to a quotation.
\
\ While a quotation is open, the stack holds the state of the enclosing definition, called quote-sys:
\     k                    the jump around the quotation; outside a definition, the quotation's xt and a 0
\     n1 n2                the old contents of `(captured)`
\     self leaves outer    the old contents of `(self)`, `(leaves)` and `(#outer)`
\     tag                  a tag of the kind `(quote-sys)`

\ Holds the counts of cells and floats that the open quotation captures. A plain quotation has -1 cells.
2variable (captured) ( -- a-addr )

\ Hide the names of this definition's locals, or make the hidden names visible again.
: (toggle-locals) ( -- )
    latest (#locals) @ (#outer) @ ?do  dup (flags) dup c@ (hidden-bit) xor swap c!  (older)  loop drop ;
\ Start a quotation that captures these counts of cells and floats.
: (open-quotation) ( #cells #floats -- quote-sys )
    2>r  state @ if (jmp) (forward) else :noname 0 then         ( k | xt 0 ) ( R: #cells #floats )
    (captured) 2@ (self) @ (leaves) @ (#outer) @ (quote-sys) (tag)              ( quote-sys )
    2r> (captured) 2!
    (toggle-locals)  (#locals) @ (#outer) !  (leaves) off  (here) (self) ! ;
\ Start a quotation, a nameless definition that ends at `;]`. The enclosing code pushes its execution token.
: [: ( -- xt ) -1 0 (open-quotation) (is-quotation) ; immediate

\ Compile code that pushes x1 to xn.
: (cells,) ( x1 ... xn n -- ) dup 0> if swap >r 1- recurse r> (literal) else drop then ;
\ Compile code that pushes the floats r1 to rn.
: (floats,) ( n -- ; F: r1 ... rn -- ) dup 0> if (f>bits) 2>r 1- recurse 2r> (bits>f) (fliteral) else drop then ;
\ Compile code that pushes the given cells and floats, and then jumps to code cell k.
: (bind) ( i*x #cells #floats k -- ) >r (floats,) (cells,) r> (jmp) (backward) ;
\ Make a closure of xt1. A jump around the new code keeps any open definition intact.
: (closure) ( i*x xt1 #cells #floats -- xt2 ) (jmp) (forward) >r  rot (bind)  r@ (resolve) r> 1+ ;
\ End a quotation or a closure.
: ;] ( -- )
    (quote-sys) (untag) drop                    ( k n1 n2 self leaves outer )
    (leaves) @ 0<> (e-unbalanced) and throw  (end-scope)
    (captured) 2@ 2>r (self) @ >r               ( R: #cells #floats xt )
    (#outer) ! (leaves) ! (self) ! (captured) 2!  (toggle-locals)               ( k | xt 0 )
    ?dup if                                     \ Inside a definition, compile code that pushes the result.
        (exit,) (resolve)  r> (literal)
        2r> over 0< if 2drop else postpone 2literal postpone (closure) then
    else                                        \ Outside a definition, return the result now.
        postpone ;  r> (self) !                 ( xt ) ( R: #cells #floats )
        2r> over 0< if 2drop else (closure) then
    then ; immediate

\ Start a closure that captures x when the closure is made, and pushes x each time xt runs.
: [n:d ( x -- xt ) 1 0 (open-quotation) ; immediate
\ Start a closure that captures a pair when the closure is made, and pushes the pair each time xt runs.
: [d:d ( x1 x2 -- xt ) 2 0 (open-quotation) ; immediate
\ Start a closure that captures r when the closure is made, and pushes r each time xt runs.
: [f:d ( -- xt ; F: r -- ) 0 1 (open-quotation) ; immediate
\ Start a closure whose locals, declared up to `:}d`, are captured from the stacks when the closure is made.
: [{: ( i*x "locals" -- xt )
    0 0 (open-quotation) (declare)
    0 0 (#locals) @ (#named) @ bounds ?do       ( quote-sys #cells #floats )
        i (is-float) (local?) if
            1+  i (two-cells) (local?) under+   \ The lower slot of a two-cell float was counted as a cell.
        else
            i (starts-empty) (local?) 1+ under+ \ A local that starts at 0 captures nothing.
        then
    loop (captured) 2!  (fill-locals) ; immediate

\ Define a word that pushes the given cells and floats, and then jumps to code cell k.
: (const-does) ( i*x #cells #floats k "name" -- ) add-word (bind) ;
\ Define a word that pushes the given cells and floats, and then runs the code that follows.
: const-does> ( i*x #cells #floats "name" -- )
    (end-scope) (lit) (forward) postpone (const-does) (exit,) (resolve) ; (compiler)
