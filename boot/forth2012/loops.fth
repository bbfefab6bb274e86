\ Gforth's counted loops, which are skipped unless the index can reach the limit.

\ Start a loop that is skipped if the word gives true on limit and index.
: (checked-do) ( nt -- sys ) ]] 2dup (do) [[ (compile) (jmpnz) (leave)  (here) (do-sys) (tag) ;
\ Start a loop that counts up, if index is below limit.
: +do ( limit index -- ) [ (') <= ]l (checked-do) ; (opens)
\ The same, unsigned.
: u+do ( limit index -- ) [ (') u<= ]l (checked-do) ; (opens)
\ Start a loop that counts down with `-loop`, if index is above limit.
: -do ( limit index -- ) [ (') >= ]l (checked-do) ; (opens)
\ The same, unsigned.
: u-do ( limit index -- ) [ (') u>= ]l (checked-do) ; (opens)
\ Take u from the index; has it reached the limit?
: (-loop) ( u -- done ) i i' - over u<=  swap negate (+loop) drop ; inline
\ Take u from the index, and repeat while it is above the limit.
: -loop ( u -- ) [ (') (-loop) ]l (end-do) ; (closes)

\ The same as `?dup if`.
: ?dup-if ( x -- x | ) ]] ?dup if [[ ; (opens)
\ The same as `?dup 0= if`.
: ?dup-0=-if ( x -- x | ) ]] ?dup 0= if [[ ; (opens)
