\ Locals.
\
\ A local's value takes one or two cells of the locals stack. The cells of a definition are numbered from 0, and
\ stack comments call the number a slot. Each slot has an entry in word list 0, which is searched first, and the
\ entry is forgotten when the definition ends. In a local of two cells, the upper slot has the name and the type.

\ The greatest number of cells of locals in a definition.
64 constant (max-locals) ( -- n )
\ Holds the number of slots that the current declaration has named but not yet filled.
variable (#named) ( -- a-addr )

\ The type bit of a local that takes two cells.
1 constant (two-cells) ( -- bit )
\ The type bit of a local that holds a float.
2 constant (is-float) ( -- bit )
\ The type bit of a local that holds a byte.
4 constant (is-byte) ( -- bit )
\ The type bit of a local whose name pushes the local's address.
8 constant (by-address) ( -- bit )
\ The type bit of a local whose name runs the execution token in the local.
16 constant (is-token) ( -- bit )
\ The type bit of a local that starts at 0, and takes no value from the stack.
32 constant (starts-empty) ( -- bit )
\ The table of type bits, with a byte for each slot.
(max-locals) buffer: (types) ( -- c-addr )
\ Does the slot have any of these type bits?
: (local?) ( slot bits -- flag ) swap (types) + c@ and 0<> ;

\ Return how far below the top of the locals stack a slot lies.
: (local-depth) ( slot -- n ) (#locals) @ 1- swap - ;
\ Compile a fetch from a slot.
: (cell@) ( slot -- ) (local-depth) (literal) postpone (local@) ;
\ Compile a store to a slot.
: (cell!) ( slot -- ) (local-depth) (literal) postpone (local!) ;
\ Compile code that pushes the address of a slot. `(tsp)` points two cells below the top.
: (cell-address) ( slot -- )
    postpone (tsp) postpone @ postpone cells  tstk 2 rot (local-depth) - th (literal) postpone + ;
\ Compile the action of a local's name.
: (fetch-local) ( slot -- )
    dup (by-address) (local?) if dup (two-cells) (local?) + (cell-address) exit then
    dup (two-cells) (local?) if dup 1- (cell@) then  dup (cell@)
    dup (is-float) (local?) if  cell float = if 0 (literal) then  postpone (bits>f)  then
    (is-token) (local?) if postpone execute then ;
\ Compile code that converts a value to the cells that the local stores.
: (to-cells) ( slot -- )
    dup (is-float) (local?) if  postpone (f>bits)  cell float = if postpone drop then  then
    dup (is-byte) (local?) if $FF (literal) postpone and then
    (types) + c@ [ (two-cells) (by-address) or ] literal =
    if postpone swap then ;                     \ A `d^` local has its cells in the order that `2@` reads.
\ Compile a store to a local.
: (store-local) ( slot -- ) dup (to-cells)  dup (cell!)  dup (two-cells) (local?) if 1- (cell!) else drop then ;

\ The name of a local is an immediate word that compiles a fetch. All definitions share the code of these words,
\ with one execution token for each slot.

\ Compile `slot (fetch-local) exit` for each slot, and return the first execution token.
: (local-tokens) ( -- xt ) (here) (max-locals) 0 do i (literal) postpone (fetch-local) (exit,) loop ;
\ The number of code cells from the execution token of one slot to the next.
3 constant (/local) ( -- n )
\ The execution token of slot 0.
(local-tokens) constant (local-0) ( -- xt )
\ Return the slot and true if xt belongs to a local, or else xt and false.
: (local#) ( xt -- slot true | xt false )
    dup (local-0) - (max-locals) (/local) * u< dup if swap (local-0) - (/local) / swap then ;

\ Give the next slot a name and type bits.
: (name-cell) ( c-addr u bits -- )
    (#locals) @ (#named) @ +                    ( c-addr u bits slot )
    dup (max-locals) = abort" too many locals: the limit is 64"
    dup >r (types) + c!                         ( c-addr u ) ( R: slot )
    (current) @ >r  0 (current) !  ['] (header) catch  r> (current) !  throw
    r> (/local) * (local-0) + latest !  (compiler)  1 (#named) +! ;
\ Name the next local, which takes one or two slots.
: (name-local) ( c-addr u bits -- )
    >r over c@ ':' = third 1+ c@ '}' = and abort" a closure's locals end with `:}d`, `:}l` or `:}h`"
    2dup + 1- c@ ':' = abort" no such type of local: there are w: d: f: c: xt: w^ d^ f^ c^"
    r@ (two-cells) and if (nameless) r@ (starts-empty) and (name-cell) then  r> (name-cell) ;
\ Compile code that fills the newly named locals from the stacks. The last local takes the top value.
: (fill-locals) ( -- )
    (#named) @ 0 ?do                            \ The values pass through the return stack to reverse their order.
        (#locals) @ (#named) @ + 1- i -         ( slot )
        dup (starts-empty) (local?) if drop 0 (literal) else (to-cells) then  postpone >r
    loop
    (#named) @ 0 ?do postpone r> postpone (>local) loop
    (#named) @ (#locals) +!  (#named) off ;
\ Declare a local with this name, which takes the top of the stack. An empty name ends a group.
: (local) ( c-addr u -- ) dup if 0 (name-local) (fill-locals) else 2drop then ;

\ Parse the next word of a declaration, which may span several lines.
: (declared) ( "name" -- c-addr u )
    (next-code)  s" ;" (is?) over 0= or
    if (e-unbalanced) s" unbalanced: these locals have no closing `:}`, `}` or `|`" (fail) then ;
\ Return the type bits for the letter of a type, or -1 for an unknown letter.
: (type-letter) ( char -- bits )
    toupper case
        'W' of 0 endof   'C' of (is-byte) endof   'D' of (two-cells) endof
        'F' of [ (is-float)  cell float < (two-cells) and  or ] literal endof
        -1 swap
    endcase ;
\ Return the type bits for a word such as `f:` or `c^`, or -1 if the word is not a type.
: (type) ( c-addr u -- bits )
    s" xt:" (is?) if 2drop (is-token) exit then  2 <> if drop -1 exit then
    count (type-letter) swap c@ case  ':' of endof  '^' of (by-address) or endof  nip -1 swap  endcase ;
\ Does the word end a declaration?
: (closer?) ( c-addr u -- c-addr u flag )
    s" }" (is?) >r  s" :}" (is?) >r  s" :}d" (is?) >r  s" :}l" (is?) >r  s" :}h" (is?)  r> or r> or r> or r> or ;
\ Append a word and a blank to the first u1 bytes of `(text)`. A text that is too long is cut short.
: (word+) ( u1 c-addr u -- u2 ) third over + (/text) < if bounds ?do i c@ (text+) loop bl (text+) else 2drop then ;
\ Skip the comment after `--`, and tell the checker the effect that the declaration stands for. Return the last word.
: (results) ( "text" -- c-addr u )
    0  (#locals) @ (#named) @ bounds ?do
        i (starts-empty) (local?) 0= if  i (is-float) (local?) if s" ..." else s" x" then (word+)  then
    loop
    s" --" begin (word+) (next-word) (closer?) over 0= or until         ( u1 c-addr u )
    rot (text) swap (is-effect) ;
\ Parse a declaration up to its end, and name its locals.
: (declare) ( "locals" -- )
    0 >r begin (declared)                       ( c-addr u ) ( R: bits )
        (closer?) 0= while
        s" --" (is?) 0= while
        s" |" (is?) if 2drop rdrop (starts-empty) >r else       \ Every local after the bar starts at 0.
            2dup (type) dup 0< if drop 0 else nip nip (declared) rot then       ( c-addr u type-bits )
            r@ or (name-local)
        then
    repeat
        2drop (results)
        dup 0= if (declared) 2drop then         \ The source has ended, so `(declared)` reports the error.
    then 2drop rdrop ;
\ Declare locals, as in `{: a b | c -- comment :}`. Here a and b come from the stack, b from the top; c is 0.
: {: ( i*x "locals" -- ) (declare) (fill-locals) ; (compiler)
\ Declare locals as `{:` does. Either word accepts `:}` or `}` as the end.
: { ( i*x "locals" -- ) postpone {: ; (compiler)
\ Declare locals up to a `|`. The first local takes the top of the stack.
: locals| ( i*x "locals" -- ) begin (declared) s" |" (is?) 0= while (local) repeat 2drop ; (compiler)
