\ Control structures.
\
\ While a structure is being compiled, it keeps two cells on the data stack: the number of a code cell, and a tag.
\ Stack comments call the pair `orig` for a forward jump, and `dest` for the target of a backward jump.
\
\ The low byte of a tag is the number of locals in scope where the structure began, because locals that are
\ declared inside a structure end with the structure. The other bits are the structure's kind. A kind is negative,
\ unlike any cell number, and is a value that a program is unlikely to leave on the stack.

\ The kind of a forward jump whose target is not yet known.
-$7A100 constant (orig) ( -- kind )
\ The kind of the target of a backward jump.
-$7A200 constant (dest) ( -- kind )
\ The kind of a `do` loop.
-$7A300 constant (do-sys) ( -- kind )
\ The kind of a `case`.
-$7A400 constant (case-sys) ( -- kind )
\ The kind of an `of` clause.
-$7A500 constant (of-sys) ( -- kind )
\ The kind of a quotation.
-$7A600 constant (quote-sys) ( -- kind )
\ The kind of a `try`.
-$7A700 constant (try-sys) ( -- kind )

\ There is no data space yet, so two variables live in the first cells of code space.

\ Holds the number of cells of locals in scope.
mem constant (#locals) ( -- a-addr )
\ Holds the chain of jumps that leave the open `do` loops.
mem cell + constant (leaves) ( -- a-addr )

\ Mark the newest word as an immediate word that continues or closes a control structure.
: (closes) ( -- ) immediate (closes-bit) (flag) ;
\ Return the tag for a structure that starts here.
: (tag) ( kind -- tag ) (#locals) @ or ;
\ Return the kind in a tag.
: (kind) ( tag -- kind ) $FF invert and ; inline
\ Return the number of locals in a tag.
: (tag-locals) ( tag -- n ) $FF and ; inline
\ Return the number of locals in a tag. Throw -22 if the tag has another kind.
: (untag) ( tag kind -- n ) over (kind) <> (e-unbalanced) and throw (tag-locals) ;
\ Compile code that drops n locals.
: (drop-locals) ( n -- ) dup (if) (literal) postpone (-local) exit (then) drop ;
\ Remove the n newest entries from the dictionary.
: (forget-entries) ( n -- ) (begin) dup (while)  latest (size-offset) + c@ (l) +!  1- (repeat) drop ;
\ Compile code that drops all but the first n locals, and forget the names of the dropped locals.
: (scope) ( n -- )
    (#locals) @ swap - 0 max                    ( excess )
    dup (drop-locals)  dup negate (#locals) +!  (forget-entries) ;
\ Resolve the forward jump k, which had n locals in scope. Only the locals of both paths stay in scope.
: (join) ( k n -- )
    dup (scope)  (#locals) @ -                  ( k excess )
    dup 0= (if) drop (resolve) exit (then)
    (jmp) (forward) >r                          \ The path that falls through skips the code below.
    swap (resolve) (drop-locals)                \ The path that jumps drops its excess locals.
    r> (resolve) ;

\ The real control words add two things to the plain ones: they check the kind, and they end the scope of locals.

\ Run the code that follows, up to `else` or `then`, if x is not 0.
: if ( x -- ) (jmpz) (forward) (orig) (tag) ; (opens)
\ Jump forward to the matching `then`.
: ahead ( -- ) (jmp) (forward) (orig) (tag) ; (opens)
\ End an `if` or `ahead`.
: then ( -- ) (orig) (untag) (join) ; (closes)
\ End an `if` or `ahead`, as `then` does.
: endif ( -- ) postpone then ; (closes)
\ Start the part of an `if` that runs when the condition is 0.
: else ( -- ) dup (tag-locals) (scope)  postpone ahead 2swap postpone then ; (closes)
\ Start a loop.
: begin ( -- ) (here) (dest) (tag) ; (opens)
\ Jump back to `begin`.
: again ( -- ) (dest) (untag) (scope) (jmp) (backward) ; (closes)
\ Jump back to `begin` if x is 0.
: until ( x -- ) (dest) (untag) (scope) (jmpz) (backward) ; (closes)
\ Leave the loop if x is 0, and continue after `repeat`.
: while ( x -- )
    dup (kind)  dup (dest) <> swap (do-sys) <> and (e-unbalanced) and throw
    postpone if 2swap ; (closes)
\ Jump back to `begin`, and end the `while`.
: repeat ( -- ) postpone again postpone then ; (closes)

\ From here on the real control words are in use. A `do` loop or a `case` can have many jumps to its end.
\ Until the end is known, these jumps form a chain: each operand holds the cell of the previous one, or 0.

\ Compile the jump op, and add the jump to a chain.
: (link) ( chain1 op -- chain2 ) (,) (here) swap (,) ;
\ Resolve the jumps of a chain whose operands are in cell k or later, and return the rest of the chain.
: (resolve-from) ( chain1 k -- chain2 ) >r begin dup r@ >= while dup (code@) swap (resolve) repeat rdrop ;
\ Resolve every jump of a chain.
: (resolve-all) ( chain -- ) 1 (resolve-from) drop ;
\ Compile op as a jump out of the innermost `do` loop.
: (leave) ( op -- ) (leaves) @ swap (link) (leaves) ! ;
\ End a `do` loop. The word nt steps the index, and returns a flag that is not 0 when the loop is done.
: (end-do) ( k tag nt -- )
    >r (do-sys) (untag) (scope)  r> (compile)   ( k )
    dup (jmpz) (backward)
    1- (leaves) @ swap (resolve-from) (leaves) !    \ The jump of a `?do` has its operand in cell k-1.
    postpone unloop ;
\ Return the number of locals at the innermost `do`, whose tag may lie under other structures on the stack.
: (do-locals) ( -- n )
    depth begin                                 ( slot )
        dup 0= (e-unbalanced) and throw
        dup cells stk + @ (kind) (do-sys) <>
    while 1- repeat
    cells stk + @ (tag-locals) ;

\ Start a loop that counts from index up to but not including limit.
: do ( limit index -- ) postpone (do) (here) (do-sys) (tag) ; (opens)
\ Start a loop as `do` does, but skip the loop if index and limit are equal.
: ?do ( limit index -- )
    postpone 2dup postpone (do) postpone = (jmpnz) (leave)  (here) (do-sys) (tag) ; (opens)
\ Add 1 to the index, and repeat the loop unless the index has reached the limit.
: loop ( -- ) [ (') (loop) ] literal (end-do) ; (closes)
\ Add n to the index, and repeat the loop unless the index has crossed between limit-1 and limit.
: +loop ( n -- ) [ (') (+loop) ] literal (end-do) ; (closes)
\ Leave the innermost `do` loop.
: leave ( -- ) (do-locals) (#locals) @ swap - (drop-locals)  (jmp) (leave) ; (compiler)
\ Leave the innermost `do` loop if x is not 0.
: ?leave ( x -- ) postpone if postpone leave postpone then ; (compiler)

\ The number of cells that each loop takes on the loop stack. The index is on top, with the limit below.
3 constant (loop-cells) ( -- n )
\ Return the limit of the innermost loop.
: i' ( -- n ) (lsp) @ 1- cells lstk + @ ; inline
\ Return the index of the third loop from the inside.
: k ( -- n ) (lsp) @ [ 2 (loop-cells) * ] literal - cells lstk + @ ;

\ An open `case` keeps ( start chain tag ) on the stack, where the chain has the jumps to its end.
\ An open clause adds ( k tag ) for its jump to the next clause.

\ Start a choice between `of` clauses, with x as the selector.
: case ( x -- x ) (here) 0 (case-sys) (tag) ; (opens)
\ If x equals the selector, drop both and run the code up to `endof`. Otherwise try the next clause.
: of ( selector x -- | selector )
    dup (case-sys) (untag) (scope)
    postpone over postpone =  (jmpz) (forward) (of-sys) (tag)  postpone drop ; (closes)
\ End an `of` clause, and continue after `endcase`.
: endof ( -- ) (of-sys) (untag) (scope)  >r >r (jmp) (link) r> r> (resolve) ; (closes)
\ End a `case`, dropping the selector if no clause matched.
: endcase ( selector -- ) (case-sys) (untag) (scope)  postpone drop  (resolve-all) drop ; (closes)
\ Start a clause that runs if x is not 0. The clause leaves any selector on the stack.
: ?of ( x -- ) dup (case-sys) (untag) (scope)  (jmpz) (forward) (of-sys) (tag) ; (closes)
\ End an `of` clause by jumping back to `case`.
: contof ( -- ) (of-sys) (untag) (scope)  fourth (jmp) (backward)  (resolve) ; (closes)
\ End a `case` by jumping back to its start.
: next-case ( -- ) (case-sys) (untag) (scope)  swap (jmp) (backward)  (resolve-all) ; (closes)

\ The remaining stack and bit words had to wait for the control structures.

\ Copy x unless x is 0.
: ?dup ( x -- x x | 0 ) dup if dup then ;
\ Copy the cell at depth u to the top. `0 pick` is `dup`.
: pick ( xu ... x0 u -- xu ... x0 xu ) depth 1- over u<= (e-underflow) and throw  (sp) @ swap - 2 - cells stk + @ ;
\ Move the cell at depth u to the top. `1 roll` is `swap`.
: roll ( xu ... x0 u -- ... x0 xu ) dup if swap >r 1- (recurse) r> swap exit then drop ;
\ Copy the open control structure at depth u to the top. The innermost has depth 0.
: cs-pick ( i*x u -- j*x ) 2* 1+ dup >r pick r> pick ;
\ Move the open control structure at depth u to the top. The innermost has depth 0.
: cs-roll ( i*x u -- j*x ) 2* 1+ dup >r roll r> roll ;
\ Forget the innermost open control structure.
: cs-drop ( dest -- ) 2drop ;

\ If u1 has a bit set at position `bits` or above, shift u1 right by `bits`, and add `bits` to n1.
: (log2+) ( n1 u1 bits -- n2 u2 ) 2dup rshift 0<> and  tuck rshift >r + r> ;
\ Return the position of the highest set bit, or -1 if u is 0.
: log2 ( u -- n ) 0 swap  32 (log2+) 16 (log2+) 8 (log2+) 4 (log2+) 2 (log2+) 1 (log2+)  0= + ;
\ Count the zero bits below the lowest set bit.
: ctz ( u -- n ) dup negate and 1- log2 1+ ;
