\ Locals, and the words that start and end a definition, which must know of them.
\
\ A local's value is a cell of the locals stack. Its name is an entry in word
\ list 0, which is searched first, and is forgotten when the definition ends.

\ The most locals in a definition.
64 constant (max-locals) ( -- n )
\ Holds the number of locals that a declaration has named but not yet given a cell.
variable (#named) ( -- a )
\ Holds the execution token of the word being defined.
variable (self) ( -- a )

\ Compile how far below the top of the locals stack local k lies.
: (local-depth) ( k -- ) (#locals) @ 1- swap - (literal) ;
\ Compile a fetch of local k.
: (fetch-local) ( k -- ) (local-depth) postpone (local@) ;
\ Lay down `k (fetch-local) exit` for each k, and give the first token.
: (local-tokens) ( -- xt ) (here) (max-locals) 0 do i (literal) postpone (fetch-local) (exit,) loop ;
\ The cells of each of those.
3 constant (/local) ( -- n )
\ The token of local 0.
(local-tokens) constant (local-0) ( -- xt )

\ Name the next local.
: (name-local) ( a n -- )
    (#locals) @ (#named) @ +  dup (max-locals) = abort" too many locals: the limit is 64"  >r
    2dup + 1- c@ ':' = abort" locals have no types: each is one cell"
    (current) @ >r  0 (current) !  ['] (header) catch  r> (current) !  throw
    r> (/local) * (local-0) + latest !  (compiler)  1 (#named) +! ;
\ Compile taking the locals that were named from the stack, the last from the top.
: (fill-locals) ( -- )
    (#named) @ 0 ?do postpone >r loop  (#named) @ 0 ?do postpone r> postpone (>local) loop
    (#named) @ (#locals) +!  (#named) off ;
\ Name a local and compile taking it from the stack; an empty name ends a group.
: (local) ( a n -- ) dup if (name-local) (fill-locals) else 2drop then ;

\ The next word of a declaration, which may go on over several lines.
: (declared) ( -- a n ) begin parse-name dup 0= while 2drop refill 0= (e-unbalanced) and throw repeat ;
\ Is the text equal to the string?
: (is?) ( a n a n -- a n f ) 2over compare 0= ;
\ Name locals up to the closing text, and compile taking them from the stack.
: (declare) ( a n -- )
    2>r false begin (declared)          \ the flag says that a bar has been passed
        2r@ (is?) 0= while
        s" --" (is?) 0= while
        s" |" (is?) if 2drop drop true else (name-local) dup if 0 (literal) then then
    repeat
        begin 2drop (declared) 2r@ (is?) until
    then 2drop drop 2rdrop (fill-locals) ;
\ Declare locals: arguments, after a bar some that start at 0, and after two dashes a comment.
: {: ( ... -- ) s" :}" (declare) ; (compiler)
\ Like `{:`, up to a closing brace.
: { ( ... -- ) s" }" (declare) ; (compiler)
\ Declare locals up to a bar, the first taking the top of the stack.
: locals| ( ... -- ) begin (declared) s" |" (is?) 0= while (local) repeat 2drop ; (compiler)

\ Change the value, pair or local named next.
: to ( x -- )
    ' dup (local-0) - (max-locals) (/local) * u< if
        (local-0) - (/local) / (local-depth) postpone (local!) exit
    then
    (pushed) (code@) case
        ['] @ of ['] ! endof  ['] 2@ of ['] 2! endof  ['] perform of ['] ! endof  (e-name) throw
    endcase (apply) ; immediate

\ Call the word that is being defined.
: recurse ( -- ) (here) (scratch) >= (e-compile-only) and throw  (self) @ compile, ; (compiler)
\ Make the newest word push its address and run the code that follows.
: does> ( -- a ) 0 (scope) (lit) (forward) postpone (does) (exit,) (resolve) ; (compiler)
\ Return to the caller.
: exit ( -- ) (#locals) @ (drop-locals) (exit,) ; (compiler)
\ Note that a definition starts here.
: (start) ( -- ) (#locals) off (#named) off (leaves) off (here) (self) ! ;
\ Start a definition that has no name.
: :noname ( -- xt ) (start) (here) (noname) ;
\ End a definition.
: ; ( -- ) 0 (scope) postpone ; ; immediate
\ Start a definition, which is hidden until `;`.
: : ( -- ) (start) : ;
