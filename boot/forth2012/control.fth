\ Control structures.
\
\ While compiling, each is a cell number and a tag on the data stack: 1 for a
\ forward jump, 2 for a backward one, 3 for `do`, 4 for `case` and 5 for `of`.
\ A word that opens one may start it outside a definition too.

\ Make the newest word continue or close a control structure.
: (closes) ( -- ) $90 (flag) ;
\ Throw -22 unless two tags are equal.
: (pairs) ( tag tag -- ) <> -22 and throw ;

\ Run what follows, up to `else` or `then`, if f is not 0.
: if ( f -- ) (jmpz) (forward) 1 ; (opens)
\ Jump to `then`.
: ahead ( -- ) (jmp) (forward) 1 ; (opens)
\ End an `if` or `ahead`.
: then ( -- ) 1 (pairs) (resolve) ; (closes)
\ The same as `then`.
: endif ( -- ) postpone then ; (closes)
\ Start the part of an `if` that runs otherwise.
: else ( -- ) postpone ahead 2swap postpone then ; (closes)
\ Start a loop.
: begin ( -- ) (here) 2 ; (opens)
\ Jump back to `begin`.
: again ( -- ) 2 (pairs) (jmp) (,) (,) ; (closes)
\ Jump back to `begin` if f is 0.
: until ( f -- ) 2 (pairs) (jmpz) (,) (,) ; (closes)
\ Leave the loop if f is 0.
: while ( f -- ) dup 2 (pairs) postpone if 2swap ; (closes)
\ Jump back to `begin`, and end the `while`.
: repeat ( -- ) postpone again postpone then ; (closes)

\ Holds the chain of jumps that leave the innermost `do`; it is a code cell.
mem constant (leaves) ( -- a )
\ Compile a jump, and add it to a chain that is linked through the operands.
: (link) ( chain op -- chain ) (,) (here) swap (,) ;
\ Make every jump of a chain lead here.
: (resolve-all) ( chain -- ) begin dup while dup (code@) swap (resolve) repeat drop ;
\ Compile a jump out of the innermost `do`.
: (leave) ( op -- ) (leaves) @ swap (link) (leaves) ! ;
\ End a `do` whose test has been compiled.
: (end-do) ( chain k tag -- )
    3 (pairs) (jmpz) (,) (,)  (leaves) @ (resolve-all)  (leaves) !  postpone unloop ;

\ Start a loop that counts from index up to limit.
: do ( limit index -- ) (leaves) @  0 (leaves) !  postpone (do) (here) 3 ; (opens)
\ Like `do`, but skip the loop if index and limit are equal.
: ?do ( limit index -- )
    postpone 2dup postpone do 2drop  postpone = (jmpnz) (leave)  (here) 3 ; (opens)
\ Add 1 to the index, and repeat unless it has reached the limit.
: loop ( -- ) postpone (loop) (end-do) ; (closes)
\ Add n to the index, and repeat unless it has crossed the limit.
: +loop ( n -- ) postpone (+loop) (end-do) ; (closes)
\ Leave the innermost `do` loop.
: leave ( -- ) (jmp) (leave) ; (compiler)
\ Push the index of the third loop from the inside.
: k ( -- n ) (lsp) @ 6 - cells lstk + @ ;

\ Start a choice between `of` clauses.
: case ( x -- x ) 0 4 ; (opens)
\ If x equals the selector, drop both and run up to `endof`.
: of ( selector x -- | selector )
    dup 4 (pairs)  postpone over postpone = (jmpz) (forward) 5  postpone drop ; (closes)
\ End an `of` clause.
: endof ( -- ) 5 (pairs) >r >r (jmp) (link) r> r> (resolve) ; (closes)
\ End a `case`, dropping the selector if no clause took it.
: endcase ( selector -- ) 4 (pairs) postpone drop (resolve-all) ; (closes)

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
