\ Control structures.
\
\ While compiling, each is a cell number and a tag on the data stack. The tag has
\ the number of locals in its low byte, since those declared inside a structure
\ end with it. The rest is its kind: a negative number, as no cell number is, and
\ one that stands out from those that a program may leave there.

\ The kind of a forward jump.
-$7A100 constant (orig) ( -- kind )
\ The kind of a backward jump.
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

\ Holds the number of locals in scope; it is a code cell.
mem constant (#locals) ( -- a )
\ Holds the chain of jumps that leave the open `do` loops; it is a code cell.
mem cell + constant (leaves) ( -- a )

\ Make the newest word continue or close a control structure.
: (closes) ( -- ) immediate (closes-bit) (flag) ;
\ The tag for a structure that starts here.
: (tag) ( kind -- tag ) (#locals) @ or ;
\ The kind in a tag.
: (kind) ( tag -- kind ) $FF invert and ; inline
\ The number of locals in a tag.
: (tag-locals) ( tag -- n ) $FF and ; inline
\ The number of locals in a tag, which must be of that kind.
: (untag) ( tag kind -- n ) over (kind) <> (e-unbalanced) and throw (tag-locals) ;
\ Compile dropping n locals.
: (drop-locals) ( n -- )
    dup [ (jmpz) (forward) ] (literal) postpone (-local) exit [ (resolve) ] drop ;
\ Compile dropping all but n locals, and forget the names of those.
: (scope) ( n -- )
    (#locals) @ swap - 0 max  dup (drop-locals)  dup negate (#locals) +!
    [ (here) ] dup [ (jmpz) (forward) swap ]
        latest (size-offset) + c@ (l) +!  1-
    [ (jmp) (,) (,) (resolve) ] drop ;
\ Make a jump lead here, which was made with n locals in scope.
: (join) ( k n -- )
    dup (scope)  (#locals) @ -  dup [ (jmpz) (forward) ]
        (jmp) (forward) -rot  swap (resolve) dup (drop-locals)
    [ (resolve) ] drop (resolve) ;

\ Run what follows, up to `else` or `then`, if f is not 0.
: if ( f -- ) (jmpz) (forward) (orig) (tag) ; (opens)
\ Jump to `then`.
: ahead ( -- ) (jmp) (forward) (orig) (tag) ; (opens)
\ End an `if` or `ahead`.
: then ( -- ) (orig) (untag) (join) ; (closes)
\ The same as `then`.
: endif ( -- ) postpone then ; (closes)
\ Start the part of an `if` that runs otherwise.
: else ( -- ) dup (tag-locals) (scope)  postpone ahead 2swap postpone then ; (closes)
\ Start a loop.
: begin ( -- ) (here) (dest) (tag) ; (opens)
\ Jump back to `begin`.
: again ( -- ) (dest) (untag) (scope) (jmp) (,) (,) ; (closes)
\ Jump back to `begin` if f is 0.
: until ( f -- ) (dest) (untag) (scope) (jmpz) (,) (,) ; (closes)
\ Leave the loop if f is 0.
: while ( f -- ) dup (kind) dup (dest) <> swap (do-sys) <> and (e-unbalanced) and throw
    postpone if 2swap ; (closes)
\ Jump back to `begin`, and end the `while`.
: repeat ( -- ) postpone again postpone then ; (closes)

\ Compile a jump, and add it to a chain that is linked through the operands.
: (link) ( chain op -- chain ) (,) (here) swap (,) ;
\ Make the jumps of a chain lead here, as far back as cell k.
: (resolve-from) ( chain k -- chain ) >r begin dup r@ >= while dup (code@) swap (resolve) repeat rdrop ;
\ Compile a jump out of the innermost `do`.
: (leave) ( op -- ) (leaves) @ swap (link) (leaves) ! ;
\ End a `do` with the word that steps and tests its index.
: (end-do) ( k tag nt -- )
    >r (do-sys) (untag) (scope) r> (compile)  (jmpz) (,) dup (,)
    1- (leaves) @ swap (resolve-from) (leaves) !  postpone unloop ;
\ The number of locals at the innermost `do`, whose tag is somewhere on the stack.
: (do-locals) ( -- n )
    depth begin dup 0= (e-unbalanced) and throw  dup cells stk + @ (kind) (do-sys) <> while 1- repeat
    cells stk + @ (tag-locals) ;

\ Start a loop that counts from index up to limit.
: do ( limit index -- ) postpone (do) (here) (do-sys) (tag) ; (opens)
\ Like `do`, but skip the loop if index and limit are equal.
: ?do ( limit index -- )
    postpone 2dup postpone (do) postpone = (jmpnz) (leave)  (here) (do-sys) (tag) ; (opens)
\ Add 1 to the index, and repeat unless it has reached the limit.
: loop ( -- ) [ (') (loop) ] literal (end-do) ; (closes)
\ Add n to the index, and repeat unless it has crossed the limit.
: +loop ( n -- ) [ (') (+loop) ] literal (end-do) ; (closes)
\ Leave the innermost `do` loop.
: leave ( -- ) (do-locals) (#locals) @ swap - (drop-locals)  (jmp) (leave) ; (compiler)
\ Leave the innermost `do` loop if f is not 0.
: ?leave ( f -- ) postpone if postpone leave postpone then ; (compiler)

\ Each loop has three cells of the loop stack.

\ Push the limit of the innermost loop.
: i' ( -- n ) (lsp) @ 1- cells lstk + @ ; inline
\ Push the index of the third loop from the inside.
: k ( -- n ) (lsp) @ [ 2 3 * ] literal - cells lstk + @ ;

\ Start a choice between `of` clauses.
: case ( x -- x ) (here) 0 (case-sys) (tag) ; (opens)
\ If x equals the selector, drop both and run up to `endof`.
: of ( selector x -- | selector )
    dup (case-sys) (untag) (scope)  postpone over postpone = (jmpz) (forward) (of-sys) (tag)  postpone drop ; (closes)
\ End an `of` clause.
: endof ( -- ) (of-sys) (untag) (scope)  >r >r (jmp) (link) r> r> (resolve) ; (closes)
\ End a `case`, dropping the selector if no clause took it.
: endcase ( selector -- ) (case-sys) (untag) (scope)  postpone drop 1 (resolve-from) 2drop ; (closes)
\ Like `of`, for a flag.
: ?of ( f -- ) dup (case-sys) (untag) (scope)  (jmpz) (forward) (of-sys) (tag) ; (closes)
\ End an `of` clause by going back to `case`.
: contof ( -- ) (of-sys) (untag) (scope)  (jmp) (,) fourth (,)  (resolve) ; (closes)
\ End a `case` by going back to its start.
: next-case ( -- ) (case-sys) (untag) (scope)  (jmp) (,) swap (,)  1 (resolve-from) drop ; (closes)

\ Copy x unless it is 0.
: ?dup ( x -- x x | 0 ) dup if dup then ;
\ Copy the nth cell from the top, counting from 0.
: pick ( ... n -- ... x ) depth 1- over u<= (e-underflow) and throw  (sp) @ swap - 2 - cells stk + @ ;
\ Bring the nth cell from the top to the top.
: roll ( ... n -- ... x ) dup if swap >r 1- [ latest @ compile, ] r> swap exit then drop ;
\ Copy the nth open control structure.
: cs-pick ( ... n -- ... ) 2* 1+ dup >r pick r> pick ;
\ Bring the nth open control structure to the top.
: cs-roll ( ... n -- ... ) 2* 1+ dup >r roll r> roll ;
\ Forget the innermost open control structure.
: cs-drop ( dest -- ) 2drop ;

\ The number of the highest bit that is set, or -1.
: log2 ( u -- n ) -1 begin over while 1+ swap 1 rshift swap repeat nip ;
\ The number of zeros below the lowest bit that is set.
: ctz ( u -- n ) dup negate and 1- log2 1+ ;
