\ Control structures.
\
\ While compiling, each is a cell number and a tag on the data stack. The tag has
\ the number of locals in its low byte, since those declared inside a structure
\ end with it. Above that is $7A1 for a forward jump, $7A2 for a backward one,
\ $7A3 for `do`, $7A4 for `case` and $7A5 for `of`.

\ Holds the number of locals in scope; it is a code cell.
mem constant (#locals) ( -- a )
\ Holds the chain of jumps that leave the open `do` loops; it is a code cell.
mem cell + constant (leaves) ( -- a )

\ Make the newest word continue or close a control structure.
: (closes) ( -- ) $90 (flag) ;
\ The tag for a structure that starts here.
: (tag) ( kind -- tag ) 8 lshift (#locals) @ or ;
\ The number of locals in a tag, which must be of that kind.
: (untag) ( tag kind -- n ) over 8 rshift <> -22 and throw $FF and ;
\ Compile dropping n locals.
: (drop-locals) ( n -- )
    dup [ (jmpz) (forward) ] (literal) postpone (-local) exit [ (resolve) ] drop ;
\ Compile dropping all but n locals, and forget the names of those.
: (scope) ( n -- )
    (#locals) @ swap - 0 max  dup (drop-locals)  dup negate (#locals) +!
    [ (here) ] dup [ (jmpz) (forward) swap ]
        latest cell + c@ (l) +!  1-
    [ (jmp) (,) (,) (resolve) ] drop ;
\ Make a jump lead here, which was made with n locals in scope.
: (join) ( k n -- )
    dup (scope)  (#locals) @ -  dup [ (jmpz) (forward) ]
        (jmp) (forward) -rot  swap (resolve) dup (drop-locals)
    [ (resolve) ] drop (resolve) ;

\ Run what follows, up to `else` or `then`, if f is not 0.
: if ( f -- ) (jmpz) (forward) $7A1 (tag) ; (opens)
\ Jump to `then`.
: ahead ( -- ) (jmp) (forward) $7A1 (tag) ; (opens)
\ End an `if` or `ahead`.
: then ( -- ) $7A1 (untag) (join) ; (closes)
\ The same as `then`.
: endif ( -- ) postpone then ; (closes)
\ Start the part of an `if` that runs otherwise.
: else ( -- ) dup $FF and (scope)  postpone ahead 2swap postpone then ; (closes)
\ Start a loop.
: begin ( -- ) (here) $7A2 (tag) ; (opens)
\ Jump back to `begin`.
: again ( -- ) $7A2 (untag) (scope) (jmp) (,) (,) ; (closes)
\ Jump back to `begin` if f is 0.
: until ( f -- ) $7A2 (untag) (scope) (jmpz) (,) (,) ; (closes)
\ Leave the loop if f is 0.
: while ( f -- ) dup $100 or $7A3 (untag) drop  postpone if 2swap ; (closes)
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
    >r $7A3 (untag) (scope) r> (compile)  (jmpz) (,) dup (,)
    1- (leaves) @ swap (resolve-from) (leaves) !  postpone unloop ;
\ The number of locals at the innermost `do`, whose tag is somewhere on the stack.
: (do-locals) ( -- n )
    depth begin dup 0= -22 and throw  dup cells stk + @ 8 rshift $7A3 <> while 1- repeat
    cells stk + @ $FF and ;

\ Start a loop that counts from index up to limit.
: do ( limit index -- ) postpone (do) (here) $7A3 (tag) ; (opens)
\ Like `do`, but skip the loop if index and limit are equal.
: ?do ( limit index -- )
    postpone 2dup postpone (do) postpone = (jmpnz) (leave)  (here) $7A3 (tag) ; (opens)
\ Add 1 to the index, and repeat unless it has reached the limit.
: loop ( -- ) [ (') (loop) ] literal (end-do) ; (closes)
\ Add n to the index, and repeat unless it has crossed the limit.
: +loop ( n -- ) [ (') (+loop) ] literal (end-do) ; (closes)
\ Leave the innermost `do` loop.
: leave ( -- ) (do-locals) (#locals) @ swap - (drop-locals)  (jmp) (leave) ; (compiler)
\ Push the index of the third loop from the inside.
: k ( -- n ) (lsp) @ 6 - cells lstk + @ ;

\ Start a choice between `of` clauses.
: case ( x -- x ) 0 $7A4 (tag) ; (opens)
\ If x equals the selector, drop both and run up to `endof`.
: of ( selector x -- | selector )
    dup $7A4 (untag) (scope)  postpone over postpone = (jmpz) (forward) $7A5 (tag)  postpone drop ; (closes)
\ End an `of` clause.
: endof ( -- ) $7A5 (untag) (scope)  >r >r (jmp) (link) r> r> (resolve) ; (closes)
\ End a `case`, dropping the selector if no clause took it.
: endcase ( selector -- ) $7A4 (untag) (scope)  postpone drop 1 (resolve-from) drop ; (closes)

\ Copy x unless it is 0.
: ?dup ( x -- x x | 0 ) dup if dup then ;
\ Copy the nth cell from the top, counting from 0.
: pick ( ... n -- ... x ) depth 1- over u<= -4 and throw  (sp) @ swap - 2 - cells stk + @ ;
\ Bring the nth cell from the top to the top.
: roll ( ... n -- ... x ) dup if swap >r 1- [ latest @ compile, ] r> swap exit then drop ;
\ Copy the nth open control structure.
: cs-pick ( n -- ) 2* 1+ dup >r pick r> pick ;
\ Bring the nth open control structure to the top.
: cs-roll ( n -- ) 2* 1+ dup >r roll r> roll ;
