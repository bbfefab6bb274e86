\ Locals, and the words that start and end a definition, which must know of them.
\
\ A local's value is one or two cells of the locals stack. Each cell has an entry in
\ word list 0, which is searched first, and is forgotten when the definition ends.
\ Of two, the upper has the name and the type.

\ The most cells of locals in a definition.
64 constant (max-locals) ( -- n )
\ Holds the number of locals that a declaration has named but not yet given a cell.
variable (#named) ( -- a )
\ Holds the number of locals that belong to the definitions around a quotation.
variable (#outer) ( -- a )
\ Holds the execution token of the word being defined.
variable (self) ( -- a )

\ The bit of a local that has two cells.
1 constant (two-cells) ( -- bit )
\ The bit of a local that holds a float.
2 constant (is-float) ( -- bit )
\ The bit of a local that holds a byte.
4 constant (is-byte) ( -- bit )
\ The bit of a local whose name gives its address.
8 constant (by-address) ( -- bit )
\ The bit of a local whose name runs it.
16 constant (is-token) ( -- bit )
\ The bit of a local that starts at 0.
32 constant (starts-empty) ( -- bit )
\ The bits of each local.
(max-locals) buffer: (types) ( -- a )
\ Has local k this bit?
: (local?) ( k bit -- f ) swap (types) + c@ and 0<> ;

\ How far below the top of the locals stack local k lies.
: (local-depth) ( k -- n ) (#locals) @ 1- swap - ;
\ Compile a fetch of cell k.
: (cell@) ( k -- ) (local-depth) (literal) postpone (local@) ;
\ Compile a store to cell k.
: (cell!) ( k -- ) (local-depth) (literal) postpone (local!) ;
\ Compile the address of cell k; `(tsp)` points two below the top.
: (cell-address) ( k -- )
    postpone (tsp) postpone @ postpone cells  tstk 2 rot (local-depth) - th (literal) postpone + ;
\ Compile what the name of local k does.
: (fetch-local) ( k -- )
    dup (by-address) (local?) if dup (two-cells) (local?) + (cell-address) exit then
    dup (two-cells) (local?) if dup 1- (cell@) then  dup (cell@)
    dup (is-float) (local?) if  cell float = if 0 (literal) then  postpone (bits>f)  then
    (is-token) (local?) if postpone execute then ;
\ Compile turning a value into the cells of local k.
: (to-cells) ( k -- )
    dup (is-float) (local?) if  postpone (f>bits)  cell float = if postpone drop then  then
    dup (is-byte) (local?) if $FF (literal) postpone and then
    (types) + c@ [ (two-cells) (by-address) or ] literal = if postpone swap then ;
\ Compile a store to local k.
: (store-local) ( k -- ) dup (to-cells)  dup (cell!)  dup (two-cells) (local?) if 1- (cell!) else drop then ;
\ Lay down `k (fetch-local) exit` for each k, and give the first token.
: (local-tokens) ( -- xt ) (here) (max-locals) 0 do i (literal) postpone (fetch-local) (exit,) loop ;
\ The cells of each of those.
3 constant (/local) ( -- n )
\ The token of local 0.
(local-tokens) constant (local-0) ( -- xt )
\ The number of the local that has this token, if one has.
: (local#) ( xt -- k true | xt false )
    dup (local-0) - (max-locals) (/local) * u< dup if swap (local-0) - (/local) / swap then ;

\ Name the next cell.
: (name-cell) ( a n bits -- )
    (#locals) @ (#named) @ +  dup (max-locals) = abort" too many locals: the limit is 64"
    dup >r (types) + c!
    (current) @ >r  0 (current) !  ['] (header) catch  r> (current) !  throw
    r> (/local) * (local-0) + latest !  (compiler)  1 (#named) +! ;
\ Name the next local.
: (name-local) ( a n bits -- )
    >r over c@ ':' = third 1+ c@ '}' = and abort" a closure's locals end with `:}d`; no other kind is supported"
    2dup + 1- c@ ':' = abort" no such type of local: there are w: d: f: c: xt: w^ d^ f^ c^"
    r@ (two-cells) and if (nameless) r@ (starts-empty) and (name-cell) then  r> (name-cell) ;
\ Compile taking the locals that were named from the stacks, the last from the top.
: (fill-locals) ( -- )
    (#named) @ 0 ?do
        (#locals) @ (#named) @ + 1- i -
        dup (starts-empty) (local?) if drop 0 (literal) else (to-cells) then  postpone >r
    loop
    (#named) @ 0 ?do postpone r> postpone (>local) loop
    (#named) @ (#locals) +!  (#named) off ;
\ Name a local and compile taking it from the stack; an empty name ends a group.
: (local) ( a n -- ) dup if 0 (name-local) (fill-locals) else 2drop then ;

\ The next word of a declaration, which may go on over several lines.
: (declared) ( -- a n )
    (next-code)  s" ;" (is?) over 0= or
    if (e-unbalanced) s" unbalanced: these locals have no closing `:}`, `}` or `|`" (fail) then ;
\ The bits that a type's letter stands for, or -1.
: (type-letter) ( c -- bits )
    toupper case
        'W' of 0 endof   'C' of (is-byte) endof   'D' of (two-cells) endof
        'F' of [ (is-float)  cell float < (two-cells) and  or ] literal endof
        -1 swap
    endcase ;
\ The bits that a word such as `f:` or `c^` stands for, or -1.
: (type) ( a n -- bits )
    s" xt:" (is?) if 2drop (is-token) exit then  2 <> if drop -1 exit then
    count (type-letter) swap c@ case  ':' of endof  '^' of (by-address) or endof  nip -1 swap  endcase ;
\ Does the word end a declaration?
: (closer?) ( a n -- a n f ) s" :}" (is?) >r  s" }" (is?) >r  s" :}d" (is?) r> or r> or ;
\ Name locals up to the end of a declaration.
: (declare) ( -- )
    0 >r begin (declared)               \ after a bar, each starts empty
        (closer?) 0= while
        s" --" (is?) 0= while
        s" |" (is?) if 2drop rdrop (starts-empty) >r else
            2dup (type) dup 0< if drop 0 else nip nip (declared) rot then  r@ or (name-local)
        then
    repeat
        begin 2drop (next-word) (closer?) over 0= or until  dup 0= if (declared) then
    then 2drop rdrop ;
\ Declare locals: arguments, after a bar some that start at 0, and after two dashes a comment.
: {: ( ... -- ) (declare) (fill-locals) ; (compiler)
\ The same as `{:`; either ends with `:}` or `}`.
: { ( ... -- ) postpone {: ; (compiler)
\ Declare locals up to a bar, the first taking the top of the stack.
: locals| ( ... -- ) begin (declared) s" |" (is?) 0= while (local) repeat 2drop ; (compiler)

\ The handle that a cell such as `output-fp` stands for.
: (outfile@) ( a -- fh ) @ ?dup 0= if stdout then ;
\ The file that output goes to, which `to` can change.
: outfile-id ( -- fh ) output-fp (outfile@) ;
\ Add to the double at an address.
: (2+!) ( d a -- ) >r r@ 2@ d+ r> 2! ;
\ The address of a value, and the words that store and add there.
: (value) ( xt -- a store add )
    (pushed) (code@) case
        ['] @ of ['] ! ['] +! endof             ['] 2@ of ['] 2! ['] (2+!) endof
        ['] f@ of ['] f! ['] f+! endof          ['] perform of ['] ! ['] +! endof
        ['] (outfile@) of ['] ! ['] +! endof
        (e-name) throw
    endcase ;
\ Change the value or local named next.
: to ( x -- )
    ' (local#) if dup (by-address) (local?) (e-name) and throw (store-local) else (value) drop (apply) then ; immediate
\ Add to the value or local named next.
: +to ( n -- )
    ' (local#) 0= if (value) nip (apply) exit then
    dup [ (by-address) (is-token) or ] literal (local?) (e-name) and throw  dup (fetch-local)
    dup (is-float) (local?) if postpone f+ else dup (two-cells) (local?) if postpone d+ else postpone + then then
    (store-local) ; immediate

\ Compile dropping the locals of this definition or quotation, and forget their names.
: (end-scope) ( -- ) (#outer) @ (scope) ;
\ Call the word that is being defined.
: recurse ( -- ) (self) @ (here) (scratch) >= over (scratch) < and (e-compile-only) and throw  (,) ; (compiler)
\ Make the newest word push its address and run the code that follows.
: does> ( -- a ) (end-scope) (lit) (forward) postpone (does) (exit,) (resolve) ; (compiler)
\ Return to the caller.
: exit ( -- ) (#locals) @ (#outer) @ - (drop-locals) (exit,) ; (compiler)
\ Return to the caller if f is not 0.
: ?exit ( f -- ) postpone if postpone exit postpone then ; (compiler)
\ The token of the newest word, with a name or without.
: latestxt ( -- xt ) latestnt @  (self) @ dup (here) <= and  max ;
\ The same as `latestxt`.
: lastxt ( -- xt ) latestxt ;
\ Note that a definition starts here.
: (start) ( -- ) (#locals) off (#named) off (#outer) off (leaves) off (here) (self) ! ;
\ Start a definition that has no name.
: :noname ( -- xt ) (start) (here) (noname) ;
\ End a definition.
: ; ( -- ) 0 (scope) postpone ; ; immediate
\ Start a definition, which is hidden until `;`.
: : ( -- ) (start) : ;
