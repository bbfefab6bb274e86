\ Deferred words.

\ What a deferred word does until it is set.
: (unset) ( -- ) (e-unsupported) s" this deferred word has not been set" (fail) ;
\ Define a word that runs whatever `is` sets.
: defer ( -- ) ['] perform (accessor) ['] (unset) , ;
\ The address of a deferred word's token.
: (deferred) ( xt -- a ) (pushed) (code@) ['] perform <> (e-name) and throw ;
\ The word that a deferred word runs.
: defer@ ( xt -- xt ) (deferred) @ ;
\ Set the word that a deferred word runs.
: defer! ( xt xt -- ) (deferred) ! ;
\ Run xt on an address, or compile that.
: (apply) ( a xt -- ) state @ if swap (literal) compile, exit then execute ;
\ Set the deferred word named next.
: is ( xt -- ) ' (deferred) ['] ! (apply) ; immediate
\ The word that the deferred word named next runs.
: action-of ( -- xt ) ' (deferred) ['] @ (apply) ; immediate
\ The same as `action-of`.
: what's ( -- xt ) postpone action-of ; immediate
\ Compile a call of what the deferred word named next runs now.
: defers ( -- ) ' defer@ compile, ; (compiler)
