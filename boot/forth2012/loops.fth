\ More loops and conditionals.
\
\ These words come from Gforth. Their counted loops are skipped unless the index can reach the limit.

\ Compile the start of a loop that is skipped if the word nt ( limit index -- flag ) returns true.
: (checked-do) ( nt -- do-sys ) ]] 2dup (do) [[ (compile) (jmpnz) (leave)  (here) (do-sys) (tag) ;
\ Start a loop that counts up. Skip the loop unless index is less than limit.
: +do ( limit index -- ) [ (') <= ]l (checked-do) ; (opens)
\ Start a loop that counts up. Skip the loop unless index is less than limit, both unsigned.
: u+do ( limit index -- ) [ (') u<= ]l (checked-do) ; (opens)
\ Start a loop that counts down with `-loop`. Skip the loop unless index is greater than limit.
: -do ( limit index -- ) [ (') >= ]l (checked-do) ; (opens)
\ Start a loop that counts down with `-loop`. Skip the loop unless index is greater than limit, both unsigned.
: u-do ( limit index -- ) [ (') u>= ]l (checked-do) ; (opens)
\ Subtract u from the index, and return true if the index has reached or passed the limit.
: (-loop) ( u -- flag ) i i' - over u<=  swap negate (+loop) drop ; inline
\ Subtract u from the index, and repeat the loop while the index is above the limit.
: -loop ( u -- ) [ (') (-loop) ]l (end-do) ; (closes)

\ Start an `if` that keeps x on the stack when x is not 0, as `?dup if` does.
: ?dup-if ( x -- x | ) ]] ?dup if [[ ; (opens)
\ Start an `if` that runs when x is 0, and otherwise keeps x, as `?dup 0= if` does.
: ?dup-0=-if ( x -- x | ) ]] ?dup 0= if [[ ; (opens)
