\ Standard Forth's control structures, values, deferred words and quotations, for the family.

\ The error code for a control word that has no partner.
#-22 constant (e-unbalanced) ( -- code )
\ Compile a jump whose operand links it into a chain of jumps that have no target yet. A chain ends with 0.
: (chain,) ( chain1 opcode -- chain2 ) , here swap , ;
\ Make all the jumps of a chain land here.
: (land) ( chain -- ) begin  -if0 drop exit then  dup code@ here rot code!  again ;

\ Start a choice between `of` clauses, with x as the selector.
: case ( x -- x ) 0 ;
immediate (opens-bit) (flag)
\ If x equals the selector, drop both and run the code up to `endof`. Otherwise try the next clause.
: of ( selector x -- | selector ) ['] over , ['] = ,  0 (jmpz) (chain,)  ['] drop , ;
immediate (opens-bit) (flag)
\ End an `of` clause, and continue after `endcase`.
: endof ( -- ) swap (jmp) (chain,) swap (land) ;
immediate (closes-bit) (flag)
\ End a `case`, dropping the selector if no clause matched.
: endcase ( selector -- ) ['] drop , (land) ;
immediate (closes-bit) (flag)

\ Holds the chain of the jumps that leave the innermost `do` loop, or -1 outside such a loop.
variable (leaves) ( -- addr )
-1 (leaves) !
\ Compile the instruction that is the whole code of xt.
: (instruction,) ( xt -- ) code@ , ;
\ Start a loop whose index `i` counts from the given index up to limit-1.
: do ( limit index -- ) ['] (do) (instruction,)  (leaves) @ 0 (leaves) !  here ;
immediate (opens-bit) (loops-bit) or (flag)
\ Start a loop as `do` does, but skip the loop if index and limit are equal.
: ?do ( limit index -- )
    ['] over , ['] over , ['] (do) (instruction,) ['] = ,
    (leaves) @  0 (jmpnz) (chain,) (leaves) !  here ;
immediate (opens-bit) (loops-bit) or (flag)
\ End a `do` loop with the instruction that advances its index.
: (end-do) ( outer-leaves start xt -- ) (instruction,) (jmpz) , ,  (leaves) @ (land) (leaves) !  ['] unloop (instruction,) ;
\ Add 1 to the index, and repeat the loop unless the index has reached the limit.
: loop ( -- ) ['] (loop) (end-do) ;
immediate (closes-bit) (loops-bit) or (flag)
\ Add n to the index, and repeat the loop unless the index has crossed between limit-1 and limit.
: +loop ( n -- ) ['] (+loop) (end-do) ;
immediate (closes-bit) (loops-bit) or (flag)
\ Leave the innermost `do` loop.
: leave ( -- )
    (leaves) @ 0< if (e-unbalanced) s" unbalanced: `leave` is outside a `do` loop" (fail) then
    (leaves) @ (jmp) (chain,) (leaves) ! ; immediate compile-only

\ A value or a deferred word is compiled to `lit`, the address of its cell, and a word that uses the cell.

\ Define a word that runs xt on the address of a new cell, which holds x.
: (accessor) ( x xt "name" -- )
    (data-gap) allot  add-word (lit) , vhere , , (exit) ,  vhere cell allot ! ;
\ The error code for a word of the wrong kind.
#-32 constant (e-name) ( -- code )
\ Return the cell of the named word, which `(accessor)` must have defined with xt. Fail with the message otherwise.
: (cell-of) ( xt addr1 u "name" -- addr2 )
    +L3 ' dup code@ (lit) =  over 2 + code@ x@ = and 0= if (e-name) y@ z@ (fail) then  1+ code@ -L ;
\ Run xt on an address. When compiling, compile code that does so.
: (apply) ( ... addr xt -- ... ) compiling? if swap (literal) , else execute then ;
\ Define a word that pushes x, or what `to` has last stored.
: value ( x "name" -- ) ['] @ (accessor) ;
\ Return the cell of the named value.
: (value) ( "name" -- addr ) ['] @ s" this word was not defined by `value`" (cell-of) ;
\ Store x in the named value.
: to ( x "name" -- ) (value) ['] ! (apply) ; immediate
\ Add n to the named value.
: +to ( n "name" -- ) (value) ['] +! (apply) ; immediate
\ Run the execution token at an address.
: perform ( ... addr -- ... ) @ execute ;
\ The error code for a deferred word that has no action.
#-21 constant (e-unsupported) ( -- code )
\ Fail. A deferred word runs this action until `is` sets another.
: (unset) ( -- ) (e-unsupported) s" this deferred word has not been set" (fail) ;
\ Define a deferred word, which runs the execution token that `is` last stored.
: defer ( "name" -- ) ['] (unset) ['] perform (accessor) ;
\ Return the cell of the named deferred word.
: (deferred) ( "name" -- addr ) ['] perform s" this word was not defined by `defer`" (cell-of) ;
\ Make the named deferred word run xt.
: is ( xt "name" -- ) (deferred) ['] ! (apply) ; immediate
\ Return the execution token that the named deferred word runs.
: action-of ( "name" -- xt ) (deferred) ['] @ (apply) ; immediate

\ Holds the execution token of the latest definition that has no name.
variable (self) ( -- addr )
\ Start a definition that has no name, and return its execution token.
: :noname ( -- xt ) here dup (self) !  (noname) ;
\ The execution token of the built-in `recurse`, which knows only words that have a name.
' recurse constant (recurse) ( -- xt )
\ Call the word or the quotation that is being defined.
: recurse ( -- )
    (self) @ (newest) @ 1+ here btwi if (self) @ , else (recurse) execute then ; immediate compile-only
\ Fail. The jump around a quotation leads here until `;]` has given it a target.
: (unclosed) ( -- ) (e-unbalanced) s" unbalanced: `[:` is never closed" (fail) ;
\ The cell with which `[:` marks the stack. No control word leaves a negative one.
#-58 constant (quotation) ( -- tag )
\ Start a quotation, a nameless definition that ends at `;]`. The enclosing code pushes its execution token.
: [: ( -- xt )
    (self) @  compiling? if (jmp) , here ['] (unclosed) ,  here dup (self) ! swap (is-quotation) else :noname 0 then
    (quotation) ; immediate
\ End a quotation.
: ;] ( -- )
    depth 4 < if 1 else (quotation) <> then if (e-unbalanced) s" unbalanced: `;]` has no `[:`" (fail) then
    rot (self) !  -if (exit) ,  here swap code!  (literal) else drop (end-definition) then ; immediate
