\ Compiling, control structures and Gforth's other syntax.

\ Compile code that pushes x.
: lit, ( x -- ) (literal) ;
\ Compile code that pushes a pair.
: 2lit, ( x1 x2 -- ) postpone 2literal ;
\ Compile code that pushes r.
: flit, ( F: r -- ) postpone fliteral ;
\ Compile code that pushes a copy of a string.
: slit, ( c-addr u -- ) postpone sliteral ;
\ Compile code that pushes an address, as `literal` does.
: aliteral ( addr -- ) (literal) ; (compiler)
\ Return x and xt, which together do what the named word does inside a definition.
: comp' ( "name" -- x xt ) (') name>compile ;
\ Compile code that pushes the results of `comp'`.
: [comp'] ( "name" -- x xt ) comp' 2lit, ; (compiler)
\ Compile code that does what the results of `comp'` do.
: postpone, ( x xt -- ) swap lit, compile, ;
\ Do nothing, even inside a definition.
: [noop] ( -- ) ; immediate
\ Run xt, and then return to the caller.
: execute-exit ( i*x xt -- j*x ) ]] execute exit [[ ; (compiler)
\ Throw n, as `throw` does.
: fast-throw ( n -- ) throw ; inline
\ Run xt as `catch` does.
: catch-nobt ( i*x xt -- j*x 0 | i*x n ) catch ;

\ A variable that has no effect. Older versions of Gforth keep the jumps of `leave` here.
variable leave-sp ( -- a-addr )

\ Start a region, up to `endscope`, at whose end the locals that it declares are dropped.
: scope ( -- ) postpone begin ; (opens)
\ End a `scope`.
: endscope ( -- ) (dest) (untag) (scope) drop ; (closes)
\ Do nothing. This word tells Gforth that the code here is never reached.
: unreachable ( -- ) ; immediate
\ Do nothing. This word tells Gforth which locals are visible at a `begin`.
: assume-live ( -- ) ; immediate
\ Run the code that follows, up to `then`, only the first time.
: once ( -- ) align here true , lit,  ]] false swap !@ if [[ ; (opens)

\ Every closure takes code space, which is never reused.

\ Start a closure as `[n:d` does.
: [n:l ( x -- xt ) postpone [n:d ; immediate
\ Start a closure as `[d:d` does.
: [d:l ( x1 x2 -- xt ) postpone [d:d ; immediate
\ Start a closure as `[f:d` does.
: [f:l ( -- xt ; F: r -- ) postpone [f:d ; immediate
\ Start a closure as `[n:d` does.
: [n:h ( x -- xt ) postpone [n:d ; immediate
\ Start a closure as `[d:d` does.
: [d:h ( x1 x2 -- xt ) postpone [d:d ; immediate
\ Start a closure as `[f:d` does.
: [f:h ( -- xt ; F: r -- ) postpone [f:d ; immediate
\ Drop a closure. Its code space is not reused.
: free-closure ( xt -- ) drop ;

\ Start a loop that counts down to limit, inclusive, with a negative `+loop`. Skip it if index is less than limit.
: -[do ( limit index -- ) [ (') > ]l (checked-do) ; (opens)
\ Start a loop as `-[do` does, with unsigned numbers.
: u-[do ( limit index -- ) [ (') u> ]l (checked-do) ; (opens)
\ Return the limit of the innermost loop minus its index.
: delta-i ( -- n ) i' i - ; inline
\ Return the size in bytes of an array of u elements, and the size of an element.
: array>mem ( u size -- bytes size ) tuck * swap ; inline

\ A loop over memory keeps its step in a nameless local. While the loop is being compiled, the local's slot and
\ a mark lie under the loop's own two cells.

\ The mark of a loop over memory.
-$7A800 constant (mem-sys) ( -- kind )
\ Compile code that moves a step to a new local, and return the local's slot and the mark.
: (step-local) ( -- slot kind ) (#locals) @  (nameless) (local)  (mem-sys) ;
\ Start a loop, up to `loop`, whose index goes through u bytes at addr in steps of size.
: mem+do ( addr u size -- ) (step-local) ]] bounds u+do [[ ; (opens)
\ Start a loop, up to `loop`, whose index goes backward through u bytes at addr in steps of size.
: mem-do ( addr u size -- ) ]] tuck - third + swap negate [[ (step-local) postpone -[do ; (opens)
\ End a `do` loop or a loop over memory.
: loop ( -- )
    depth 3 > if third (mem-sys) = if  fourth (cell@) postpone +loop  drop (scope) exit  then then
    postpone loop ; (closes)

\ These loops read their source again in each iteration. They keep their state on the parking stack.

\ Skip the source up to the next word that closer? ( c-addr u -- flag ) accepts, passing over nested loops.
: (skip-loop) ( opener? closer? -- )
    {: opener? closer? :}  1 begin
        (next-word) dup 0= if (e-unbalanced) s" unbalanced: this loop has no end" (fail) then
        2dup closer? execute -rot opener? execute - +
    ?dup 0= until ;
\ Start a loop as `[do]` does, but skip the loop if index and limit are equal.
: [?do] ( limit index -- )
    2dup <> if postpone [do] exit then  2drop
    [: 2dup s" [do]" (same?) -rot s" [?do]" (same?) or ;]
    [: 2dup s" [loop]" (same?) -rot s" [+loop]" (same?) or ;] (skip-loop) ; immediate
\ Start a loop, up to `[next]`, that counts from n down to 0, even inside a definition.
: [for] ( n -- ) 0 swap postpone [do] ; immediate
\ End a `[for]` loop.
: [next] ( -- ) -1 postpone [+loop] ; immediate
\ Push the index of the innermost `[do]` loop at once, even inside a definition.
: int-[i] ( -- n ) (unpark) dup (park) ; immediate
\ Start a loop that reads its source again in each iteration, even inside a definition.
: [begin] ( -- ) save-input dup >r 0 do (park) loop r> (park) ; immediate
\ Take the source location of the innermost `[begin]` from the parking stack.
: (unpark-input) ( -- x1 ... xn n ) (unpark) dup >r 0 do (unpark) loop r> ;
\ Go back to `[begin]`.
: [again] ( -- )
    (#parked) @ >r  (unpark-input)  r> (#parked) !
    restore-input abort" a loop cannot go back to an earlier line of a stream" ; immediate
\ Go back to `[begin]` if x is 0.
: [until] ( x -- ) if (unpark-input) 0 do drop loop else postpone [again] then ; immediate
\ Go back to `[begin]`, and end the `[while]`.
: [repeat] ( -- ) postpone [again] ; immediate
\ If x is 0, skip the source up to the matching `[repeat]`.
: [while] ( x -- )
    ?exit  true postpone [until]  [: s" [while]" (same?) ;] [: s" [repeat]" (same?) ;] (skip-loop) ; immediate

\ The text interpreter passes each undefined word to `(recognize)`. Each of the words below handles one form and
\ returns true, or returns false if the text has another form.

\ Push x, or compile code that does so.
: (result) ( x -- x | ) state @ if lit, then ;
\ Return the name token of the word that follows a prefix in string 1, or 0.
: (after) ( c-addr1 u1 c-addr2 u2 -- nt|0 )
    {: d: text d: prefix :}  text prefix string-prefix?  dup if drop text prefix nip /string find-name then ;
\ Handle `` `name `` and ``` ``name ```, which give an execution token and a name token.
: (ticked?) ( c-addr u -- i*x flag )
    2dup s" ``" (after) ?dup if nip nip (result) true exit then
    s" `" (after) dup if @ (result) true then ;
\ Handle `->name`, `+>name`, `=>name`, `@>name` and `'>name`, which mean `to`, `+to`, `is`, `action-of` and `addr`.
: (arrow?) ( i*x c-addr u -- j*x flag )
    {: text length :}  text length 1 /string s" >" (after) 0= if false exit then
    text length 2 /string  text c@ case
        '-' of ['] to endof   '+' of ['] +to endof   '=' of ['] is endof
        '@' of ['] action-of endof   ''' of ['] addr endof
        drop 2drop false exit
    endcase execute-parsing true ;
\ Handle `<name>`, which gives the address of a word's data.
: (body?) ( c-addr u -- i*x flag )
    2dup s" >" string-suffix? if 1- s" <" (after) else 2drop 0 then  dup if @ >body (result) true then ;
\ Handle `${NAME}`, which gives the value of an environment variable.
: (variable?) ( c-addr u -- i*x flag )
    2dup s" ${" string-prefix? third third s" }" string-suffix? and 0= if 2drop false exit then
    2 /string 1- state @ if slit, postpone getenv else getenv then  true ;
\ Handle `vocabulary:name`, which means that vocabulary's word.
: (scoped?) ( i*x c-addr u -- j*x flag )
    ':' $split 2swap find-name {: d: name nt :}  nt 0= if false exit then
    nt @ (vocabulary?)  nt @ ['] forth = or 0= if false exit then
    name nt @ (vocabulary>list) find-name-in  dup if state @ if name>compile else @ then execute true then ;
\ Handle a number with `_` among its digits, or with several dots.
: (grouped?) ( c-addr u -- i*x flag )
    over c@ '_' =  over (max-counted) > or if 2drop false exit then
    (text) 0 2swap bounds do  i c@ '_' <> if i c@ (text+) then  loop
    snumber? dup 0= ?exit  0< if (result) else state @ if 2lit, then then  true ;
\ Interpret a word that is neither in the dictionary nor an ordinary number.
: (recognize) ( i*x c-addr u -- j*x )
    {: d: text :}  text (ticked?) ?exit  text (arrow?) ?exit  text (body?) ?exit  text (variable?) ?exit
    text (scoped?) ?exit  text (grouped?) ?exit
    (unknown) @ negate (unknown) !  text drop source drop - >in ! ;         \ The text interpreter reports the word.
' (recognize) (unknown) !
