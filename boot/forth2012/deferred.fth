\ Deferred words.

\ Fail. A deferred word runs this action until `is` sets another.
: (unset) ( -- ) (e-unsupported) s" this deferred word has not been set" (fail) ;
\ Define a deferred word, which runs the execution token that `is` last stored.
: defer ( "name" -- ) ['] perform (accessor) ['] (unset) , ;
\ Return the address that holds a deferred word's action. Throw -32 if the word is not deferred.
: (deferred) ( xt -- a-addr ) (pushed) (code@) ['] perform <> (e-name) and throw ;
\ Return the execution token that the deferred word xt1 runs.
: defer@ ( xt1 -- xt2 ) (deferred) @ ;
\ Make the deferred word xt2 run xt1.
: defer! ( xt1 xt2 -- ) (deferred) ! ;
\ Run xt ( i*x a-addr -- j*x ) on an address. When compiling, compile code that does so.
: (apply) ( i*x a-addr xt -- j*x ) state @ if swap (literal) compile, exit then execute ;
\ Make the named deferred word run xt.
: is ( xt "name" -- ) ' (deferred) ['] ! (apply) ; immediate
\ Return the execution token that the named deferred word runs.
: action-of ( "name" -- xt ) ' (deferred) ['] @ (apply) ; immediate
\ Return the execution token that the named deferred word runs, as `action-of` does.
: what's ( "name" -- xt ) postpone action-of ; immediate
\ Compile a call of the named deferred word's current action, which a later `is` does not change.
: defers ( "name" -- ) ' defer@ compile, ; (compiler)
