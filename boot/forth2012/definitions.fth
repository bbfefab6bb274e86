\ Colon definitions.
\
\ The words that start, leave and end a definition must drop or reset its locals, so they come after the locals.
\ The last two build on the kernel's `;` and `:`, which have compiled every word so far.

\ Holds the number of locals that belong to the definitions around a quotation.
variable (#outer) ( -- a-addr )
\ Holds the execution token of the word being defined.
variable (self) ( -- a-addr )

\ Compile code that drops the locals of this definition or quotation, and forget their names.
: (end-scope) ( -- ) (#outer) @ (scope) ;
\ Call the word that is being defined.
: recurse ( -- )
    (self) @                                    \ Throw in a control structure that is outside any definition.
    (here) (scratch) >= over (scratch) < and (e-compile-only) and throw  (,) ; (compiler)
\ Make the newest word, which `create` defined, push its data address and run the code that follows.
: does> ( -- a-addr )
    (end-scope)
    (lit) (forward) postpone (does) (exit,)     \ The defining word passes the cell after its `exit` to `(does)`.
    (resolve) (is-does) ; (compiler)
\ Return to the caller.
: exit ( -- ) (#locals) @ (#outer) @ - (drop-locals) (exit,) ; (compiler)
\ Return to the caller if x is not 0.
: ?exit ( x -- ) postpone if postpone exit postpone then ; (compiler)
\ Return the execution token of the newest definition, with or without a name.
: latestxt ( -- xt ) latestnt @  (self) @ dup (here) <= and  max ;
\ Return the execution token of the newest definition, as `latestxt` does.
: lastxt ( -- xt ) latestxt ;
\ Reset the compiler's state for a definition that starts here.
: (start) ( -- ) (#locals) off (#named) off (#outer) off (leaves) off (here) (self) ! ;
\ Start a definition that has no name, and return its execution token.
: :noname ( -- xt ) (start) (here) (noname) ;
\ End a definition.
: ; ( -- ) 0 (scope) postpone ; ; immediate
\ Start the definition of a word, which stays hidden until `;`.
: : ( "name" -- ) (start) : ;
