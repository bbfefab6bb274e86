\ Bodies, values and the fields of structures.
\
\ A constant has no data: its code is its value as literals. When a program asks for a constant's body, the constant
\ becomes a value. To allow that, a constant's `exit` is followed by a mark and by the word that would fetch the value.

\ The mark after a constant's code. The word is never run.
: (constant-mark) ( -- ) ;
\ Mark the newest word as a constant, whose value xt ( addr -- i*x ) could fetch.
: (mark-constant) ( xt -- ) ['] (constant-mark) (,) (,) ;
\ The cell of a small literal 0.
(here) 0 (literal) (code@) constant (literal-tag) ( -- x )
\ Does the code at cell k start with a literal?
: (literal?) ( k -- flag ) (code@) dup (lit) = swap (payload) invert and (literal-tag) = or ;
\ Return the cell after the literals at k1, and after the instruction that makes a float of them.
: (skip-literals) ( k1 -- k2 )
    begin dup (literal?) while (pushed) nip repeat  dup (code@) ['] (bits>f) (code@) = - ;
\ Return the word that could fetch the value of the constant xt1, or 0 if xt1 is not a marked constant.
: (constant?) ( xt1 -- xt2|0 )
    (skip-literals) {: k :}  k (code@) 0=  k 1+ (code@) ['] (constant-mark) = and  k 2 + (code@) and ;
\ If xt is a constant, make it a value. Code that has already been compiled keeps the old number.
: (thaw) ( xt -- )
    dup (constant?) {: xt fetch :}  fetch 0= ?exit
    2 floats allocate throw {: body :}
    xt execute  body  fetch ['] @ = if ! else fetch ['] 2@ = if 2! else f! then then
    (lit) xt (code!)  body xt 1+ (code!)  fetch xt 2 + (code!)  0 xt 3 + (code!) ;

\ Holds the value of the built-in constant whose body was asked for last.
variable (lent-body) ( -- a-addr )
\ Is the word xt the fetch of a value or of a deferred word?
: (fetch?) ( xt -- flag ) {: xt :}  xt ['] @ =  xt ['] perform = or  xt ['] 2@ = or  xt ['] f@ = or ;
\ Return the body of a word that `create` did not define. The body of a colon definition is its code.
: (other-body) ( xt -- a-addr )
    {: xt :}  xt (literal?) if
        xt (thaw)  xt (pushed) (code@) {: x next :}
        next (fetch?) if x exit then
        next 0= if  x stk [ mem mem-sz + ] literal within if x else x (lent-body) ! (lent-body) then exit  then
    then  xt cells mem + ;
\ Return the address of a word's data. This works on any word.
: >body ( xt -- a-addr )
    dup (code@) (lit) =  over 2 + (code@) (jmp) = and if 1+ (code@) else (other-body) then ;
\ Give the newest word the code that `create` would, so that `does>` can change a constant or a variable too.
: (as-created) ( -- )
    latest (flags) c@ (inline-bit) and 0= ?exit
    latest @ >body  (here) latest !  (lit) (,) (,) (exit,) (exit,)  (inline-bit) (unflag) ;
\ Make the newest word push its body and then run xt.
: set-does> ( xt -- ) (as-created)  dup (#ops) u< if (stub) then (does) ;

\ Define a variable that holds an address, as `variable` does.
: avariable ( "name" -- ) variable ;
\ Define a value that holds an address, as `value` does.
: avalue ( addr "name" -- ) value ;
\ Define a variable that holds an address for each task, as `user` does.
: auser ( "name" -- ) user ;
\ Give each task its own value of the cell that was reserved last.
: (last-is-user) ( -- ) here cell- (user) ;
\ Define a value of which each task has its own.
: uvalue ( "name" -- ) 0 value (last-is-user) ;
\ Define a deferred word of which each task has its own action.
: udefer ( "name" -- ) defer (last-is-user) ;
\ Return 0, because the offset of a user variable is its address.
0 constant up@ ( -- addr )
\ Reserve n bytes of which each task has its own copy, and return their offset from `up@`.
: uallot ( n -- offset ) align here swap aligned cell/ 0 ?do 0 , (last-is-user) loop ;
\ Return the offset from `up@` of the named user variable.
: user' ( "name" -- offset ) ' >body state @ if (literal) then ; immediate

\ Define a field of one aligned 16-bit number.
: wfield: ( offset1 "name" -- offset2 ) waligned /w +field ;
\ Define a field of one aligned 32-bit number.
: lfield: ( offset1 "name" -- offset2 ) laligned /l +field ;
\ Define a field of one aligned 64-bit number.
: xfield: ( offset1 "name" -- offset2 ) xaligned /x +field ;
\ Start a structure whose first n bytes are those of another structure.
: extend-structure ( n "name" -- struct-sys n ) >r begin-structure r> + ;

\ The code of a field that acts like a value is `offset + fetch exit`. A mark follows, and then the words with which
\ `to` and `+to` change the field.

\ The mark after the code of a field that acts like a value. The word is never run.
: (field-mark) ( -- ) ;
\ Define a field that acts like a value, and is aligned to its size or to a cell.
: (value-field) ( offset1 size fetch store add "name" -- offset2 )
    {: size fetch store add :}  size cell min naligned
    add-word  dup (literal) ['] + (,) fetch (,) (exit,) inline  ['] (field-mark) (,) store (,) add (,)  size + ;
\ If xt is a field that acts like a value, return its offset, the cell that has its store, and true.
: (value-field?) ( xt -- offset k true | false )
    (pushed) 3 + dup (code@) ['] (field-mark) = if 1+ true else 2drop false then ;
\ Add n to the 16 bits at an address.
: (w+!) ( n addr -- ) tuck w@ + swap w! ;
\ Add n to the 32 bits at an address.
: (l+!) ( n addr -- ) tuck l@ + swap l! ;
\ Define a field that acts like a `value`. The field, `to` and `+to` all take the structure's address.
: value: ( offset1 "name" -- offset2 ) cell ['] @ ['] ! ['] +! (value-field) ;
\ Define a field of one unsigned byte that acts like a value.
: cvalue: ( offset1 "name" -- offset2 ) 1 ['] c@ ['] c! ['] c+! (value-field) ;
\ Define a field of one signed byte that acts like a value.
: scvalue: ( offset1 "name" -- offset2 ) 1 [: c@ c>s ;] ['] c! ['] c+! (value-field) ;
\ Define a field of 16 unsigned bits that acts like a value.
: wvalue: ( offset1 "name" -- offset2 ) /w ['] uw@ ['] w! ['] (w+!) (value-field) ;
\ Define a field of 16 signed bits that acts like a value.
: swvalue: ( offset1 "name" -- offset2 ) /w ['] sw@ ['] w! ['] (w+!) (value-field) ;
\ Define a field of 32 unsigned bits that acts like a value.
: lvalue: ( offset1 "name" -- offset2 ) /l ['] ul@ ['] l! ['] (l+!) (value-field) ;
\ Define a field of 32 signed bits that acts like a value.
: slvalue: ( offset1 "name" -- offset2 ) /l ['] sl@ ['] l! ['] (l+!) (value-field) ;
\ Define a field that acts like a `2value`.
: 2value: ( offset1 "name" -- offset2 ) 2 cells ['] 2@ ['] 2! ['] (2+!) (value-field) ;
\ Define a field that acts like an `fvalue`.
: fvalue: ( offset1 "name" -- offset2 ) float ['] f@ ['] f! ['] f+! (value-field) ;
\ Define a field of one 64-bit float that acts like a value.
: dfvalue: ( offset1 "name" -- offset2 ) fvalue: ;
\ Define a field of one 32-bit float that acts like a value.
: sfvalue: ( offset1 "name" -- offset2 ) /l ['] sf@ ['] sf! [: dup sf@ f+ sf! ;] (value-field) ;
\ Define a field that is a string variable, and acts like a value. `+to` appends.
: $value: ( offset1 "name" -- offset2 ) cell ['] $@ ['] $! ['] $+! (value-field) ;
\ Define a field that acts like a deferred word.
: defer: ( offset1 "name" -- offset2 ) cell ['] perform ['] ! ['] +! (value-field) ;

\ Add an offset to an address and run xt. When compiling, compile code that does so.
: (apply-field) ( i*x addr offset xt -- j*x ) >r ['] + (apply)  r> state @ if compile, else execute then ;
\ Return the execution token of the next word of the source, without consuming the word.
: (peek') ( "name" -- xt ) >in @ ' swap >in ! ;
\ If the next word is a field that acts like a value, consume the word and return as `(value-field?)` does.
: (field-follows?) ( "name" -- offset k true | false ) (peek') (value-field?) dup if (name) 2drop then ;
\ Store x in the named value, local, deferred word, constant or field.
: to ( x "name" -- ) (field-follows?) if (code@) (apply-field) else (peek') (thaw) postpone to then ; immediate
\ Add n to the named value, local or field.
: +to ( n "name" -- ) (field-follows?) if 1+ (code@) (apply-field) else postpone +to then ; immediate
\ Store x in the named deferred word or value, as `to` does.
: is ( x "name" -- ) postpone to ; immediate
\ Return the execution token that the named deferred word or field runs.
: action-of ( "name" -- xt ) (field-follows?) if drop ['] @ (apply-field) else postpone action-of then ; immediate
\ Return the address of the named value, local or field.
: addr ( "name" -- a-addr )
    (field-follows?) if drop ['] noop (apply-field) exit then
    ' (local#) if dup (two-cells) (local?) + (cell-address) else >body state @ if (literal) then then ; immediate
\ Do nothing, because `addr` works on every value.
: addressable: ( -- ) ; immediate

\ Define a word that pushes x.
: constant ( x "name" -- ) constant  ['] @ (mark-constant) ;
\ Define a constant that holds an address, as `constant` does.
: aconstant ( addr "name" -- ) constant ;
\ Define a word that pushes a pair.
: 2constant ( x1 x2 "name" -- ) 2constant  ['] 2@ (mark-constant) ;
\ Define a word that pushes the float r.
: fconstant ( "name" -- ; F: r -- ) fconstant  ['] f@ (mark-constant) ;
