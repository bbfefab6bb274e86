\ Error handlers and assertions.
\
\ `try` handles errors within a definition, by using the parts of `catch`. After a throw, `catch` ends by
\ returning, so `try` pushes the location of its handler as a return address. `(catch)` expects an execution
\ token on the stack, which a throw replaces with the error's code, so `try` passes a 0.

\ Start code whose errors go to the `restore`, `iferror` or `endtry-iferror` that follows.
: try ( -- ) (lit) (forward) ]] >r 0 (catch) drop [[ (try-sys) (tag) ; (compiler)
\ End the code whose errors `try` handles.
: endtry ( -- ) ]] (uncatch) rdrop [[ ; (compiler)
\ Compile a jump over the handler that follows, and send the errors of a `try` to the handler.
: (handler) ( try-sys -- orig ) (try-sys) (untag) (scope)  >r postpone ahead r> (resolve) ;
\ Start a handler, up to `then`, that runs only after an error, with code n. A new error restarts the handler.
: iferror ( -- n ) (handler)  (here) (literal) ]] >r (catch) [[ ; (compiler)
\ Start code that runs in any case; after an error, the code n is on the stack. An error here restarts this code.
: restore ( -- | n ) ]] iferror then [[ ; (compiler)
\ End a `try`, and start a handler, up to `then`, that runs only after an error, with code n.
: endtry-iferror ( -- n ) postpone endtry (handler) ; (compiler)
\ Do nothing. In Gforth, this word discards the saved backtrace.
: nothrow ( -- ) ;

\ Holds the highest level of assertions that are compiled.
variable assert-level ( -- a-addr )   1 assert-level !
\ Holds the number of assertions that are open.
variable (#asserts) ( -- a-addr )
\ Start an assertion, or skip the assertion as a comment if its level is above `assert-level`.
: (assertion) ( level -- ) assert-level @ > if postpone ( else 1 (#asserts) +! then ;
\ Start an assertion that is always checked.
: assert0( ( -- ) 0 (assertion) ; (compiler)
\ Start an assertion that is compiled if `assert-level` is at least 1, which is the default.
: assert1( ( -- ) 1 (assertion) ; (compiler)
\ Start an assertion that is compiled if `assert-level` is at least 2.
: assert2( ( -- ) 2 (assertion) ; (compiler)
\ Start an assertion that is compiled if `assert-level` is at least 3.
: assert3( ( -- ) 3 (assertion) ; (compiler)
\ Start an assertion of level 1, as `assert1(` does.
: assert( ( -- ) 1 (assertion) ; (compiler)
\ Throw -2 if x is 0.
: (assert) ( x -- ) 0= abort" assertion failed" ;
\ End an assertion, which throws -2 if x is 0.
: ) ( x -- )
    (#asserts) @ 0= state @ 0= or if (e-undefined) s" undefined word `)`: no comment is open here" (fail) then
    -1 (#asserts) +!  postpone (assert) ; immediate
