\ Handling errors in line, and assertions.
\
\ `catch` ends by returning. So `try` pushes the place of its handler as a return address, and
\ `(catch)` takes the top cell for a token, which a throw replaces with its code.

\ Start code whose errors go to the `restore`, `iferror` or `endtry-iferror` that follows.
: try ( -- ) (lit) (forward) ]] >r 0 (catch) drop [[ (try-sys) (tag) ; (compiler)
\ End what `try` began.
: endtry ( -- ) ]] (uncatch) rdrop [[ ; (compiler)
\ Jump ahead, and let the errors of a `try` come here.
: (handler) ( try-sys -- orig ) (try-sys) (untag) (scope)  >r postpone ahead r> (resolve) ;
\ Start code, up to `then`, that runs only after an error, with its code. Its own errors come here too.
: iferror ( -- code ) (handler)  (here) (literal) ]] >r (catch) [[ ; (compiler)
\ Start code that runs after an error too, then with its code. Its own errors come here again.
: restore ( -- | code ) ]] iferror then [[ ; (compiler)
\ End a `try`, and start code, up to `then`, that runs only after an error, with its code.
: endtry-iferror ( -- code ) postpone endtry (handler) ; (compiler)
\ Do nothing; Gforth forgets its backtrace here.
: nothrow ( -- ) ;

\ Holds the highest level of assertions that are compiled.
variable assert-level ( -- a )   1 assert-level !
\ Holds the number of assertions that are open.
variable (#asserts) ( -- a )
\ Start an assertion of this level, or skip it as a comment.
: (assertion) ( level -- ) assert-level @ > if postpone ( else 1 (#asserts) +! then ;
\ Start an assertion that is always checked.
: assert0( ( -- ) 0 (assertion) ; (compiler)
\ Start an assertion of level 1.
: assert1( ( -- ) 1 (assertion) ; (compiler)
\ Start an assertion of level 2.
: assert2( ( -- ) 2 (assertion) ; (compiler)
\ Start an assertion of level 3.
: assert3( ( -- ) 3 (assertion) ; (compiler)
\ The same as `assert1(`.
: assert( ( -- ) 1 (assertion) ; (compiler)
\ Throw -2 unless f is true.
: (assert) ( f -- ) 0= abort" assertion failed" ;
\ End an assertion, which throws -2 unless f is true.
: ) ( f -- )
    (#asserts) @ 0= state @ 0= or if (e-undefined) s" undefined word `)`: no comment is open here" (fail) then
    -1 (#asserts) +!  postpone (assert) ; immediate
