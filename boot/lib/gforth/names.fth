\ Names, word lists and the words that change a definition.

\ Print a word's name and a space, as `id.` does.
: .name ( nt -- ) id. ;
\ Return the name token of the word xt, as `>name` does.
: xt>name ( xt -- nt|0 ) >name ;
\ Return the name token of the word xt, as `>name` does.
: >head ( xt -- nt|0 ) >name ;
\ Return the name token of the word xt, and whether the word has a name.
: look ( xt -- nt flag ) >name dup 0<> ;
\ Is the word immediate?
: immediate? ( nt -- flag ) (immediate?) ;
\ Is the word compile-only?
: compile-only? ( nt -- flag ) name>interpret 0= ;
\ Return the word before nt1 in its word list, or 0 if there is none.
: name>link ( nt1 -- nt2|0 )
    dup (list) {: wid :}  begin (older) dup [ mem mem-sz + ] literal u< while  dup (list) wid = ?exit  repeat drop 0 ;
\ Return x and xt, as `name>compile` does.
: name>comp ( nt -- x xt ) name>compile ;
\ Show the word nt, as `see` does.
: name-see ( nt -- ) name>string ['] see execute-parsing ;
\ Show the word xt, as `see` does.
: xt-see ( xt -- ) look 0= (e-name) and throw name-see ;
\ Show the named word, as `see` does.
: simple-see ( "name" -- ) see ;
\ Parse the next word of the source, as `parse-name` does.
: name ( "name" -- c-addr u ) parse-name ;

\ Make a case-sensitive word list, as `table` does.
: cs-wordlist ( -- wid ) table ;
\ Define a vocabulary whose names are case-sensitive.
: cs-vocabulary ( "name" -- ) vocabulary  table latestxt >body ! ;
\ Replace the first word list of the search order with the built-in word list, which also serves as Gforth's root.
: root ( -- ) forth ;
\ Replace the first word list of the search order with `environment-wordlist`.
: environment ( -- ) environment-wordlist (replace-first) ;
\ Remove a word list from the search order, wherever it is.
: -order ( wid -- )
    0 {: wid w^ kept :}  get-order kept set-stack  wid kept -stack  kept get-stack set-order  kept $free ;
\ Move or add a word list to the front of the search order.
: +order ( wid -- ) dup -order >order ;
\ Run the named defining word, and put the new word in the word list wid.
: in-wordlist ( i*x wid "name" -- j*x ) ' swap current !@ >r  catch  r> set-current  throw ;
\ Return the word list that a vocabulary would put first in the search order.
: (vocabulary>list) ( xt -- wid ) context @ >r  execute  r> context !@ ;
\ Run the named defining word, and put the new word in the named vocabulary.
: in ( i*x "vocabulary" "name" -- j*x ) ' (vocabulary>list) in-wordlist ;
\ List the words of one word list, newest first.
: wordlist-words ( wid -- ) cr [: id. true ;] swap traverse-wordlist ;
\ List the words of the search order, as `words` does.
: vlist ( -- ) words ;

\ A vocabulary whose code shows how to recognise the others.
vocabulary (vocabulary) ( -- )
\ Was the word xt defined by `vocabulary`?
: (vocabulary?) ( xt -- flag ) 3 + (code@) ['] (vocabulary) 3 + (code@) = ;
\ Print the name of a vocabulary's word list, or else the word list's number, and a space.
: .voc ( wid -- )
    {: wid :}  wid forth-wordlist = if ." Forth " exit then
    latest begin dup (fence) @ u< while
        dup @ (vocabulary?) if dup @ >body @ wid = if id. exit then then  (older)
    repeat drop  wid . ;
\ Print the search order, and then the word list that new definitions join.
: order ( -- ) get-order 0 ?do .voc loop  4 spaces  get-current .voc ;

\ Clear flags of the newest word.
: (unflag) ( bits -- ) invert latestnt (flags) tuck c@ and swap c! ;
\ Make the word that is being defined visible.
: reveal ( -- ) (hidden-bit) (unflag) ;
\ Make any use of the newest word outside a definition an error, as `compile-only` does.
: restrict ( -- ) compile-only ;
\ Drop xt, which would only compile the newest word in a faster way.
: set-optimizer ( xt -- ) drop ;
\ Start a nameless definition that is never used, because it would only compile the newest word in a faster way.
: opt: ( -- ) :noname drop ;
\ Make the newest word immediate, and start new code for the word. Return the word's old execution token.
: (recode) ( -- xt ) (inline-bit) (unflag)  immediate  :noname latestnt !@ ;
\ Start the code that the newest word runs inside a definition. The word keeps its meaning outside one.
: compsem: ( -- ) (recode) >r  ]] state @ 0= if [[ r> compile, ]] exit then [[ ;
\ Start the code that the newest word runs outside a definition. Inside one, the word runs its old code.
: intsem: ( -- ) (recode) >r  ]] state @ if [[ r> compile, ]] exit then [[ ;
\ Make the newest word run xt inside a definition.
: set-compsem ( xt -- ) >r compsem: r> compile, postpone ; ;
\ Define a word that runs xt1 outside a definition, and xt2 inside one.
: interpret/compile: ( xt1 xt2 "name" -- ) 2>r  :  r> r> compile, >r postpone ;  r> set-compsem ;
\ Holds the name of the word that `inline:` has started.
variable (inline-name) ( -- var )
\ Start a word whose code is what the words up to `;inline` compile.
: inline: ( "name" -- xt ) (name) (inline-name) $!  :noname ;
\ End the word that `inline:` has started.
: ;inline ( xt -- )
    postpone ;  >r  (inline-name) $@ nextname :  r> execute  postpone ;  (inline-name) $free ; immediate
\ Make the colon definition xt2 run xt1, in all its callers.
: replace-word ( xt1 xt2 -- ) tuck 1+ (code!)  (jmp) swap (code!) ;

\ A forward reference is a jump, followed by two cells: the previous unresolved reference, and the name token.

\ Holds the execution token of the newest unresolved forward reference, or 0.
variable (forwards) ( -- a-addr )
\ Return the address of a forward reference's link to the previous one.
: (forward-link) ( xt -- a-addr ) 2 + cells mem + ;
\ Return the name token of a forward reference.
: (forward-name) ( xt -- nt ) 3 + (code@) ;
\ Fail. A forward reference runs this word until it is resolved.
: (unresolved) ( -- ) (e-unsupported) s" this forward reference has no definition yet" (fail) ;
\ Define a word that runs the next colon definition of the same name.
: forward ( "name" -- )
    add-word  (jmp) (,) ['] (unresolved) (,)  latest @ (forwards) !@ (,)  latest (,) ;
\ Resolve the forward references that have the name of the newest word.
: (resolve-forwards) ( -- )
    (forwards) @ 1+ (code@) ['] (unresolved) <> if (forwards) off then          \ A marker has removed the reference.
    (forwards) begin dup @ ?dup while {: link xt :}
        xt latestnt @ <>  xt (forward-name) name>string latestnt name>string (same?) and
        if  latestnt @ xt replace-word  xt (forward-link) @ link !  link  else xt (forward-link) then
    repeat drop ;
\ Print the names of the unresolved forward references.
: .unresolved ( -- ) (forwards) begin @ ?dup while  dup (forward-name) id.  (forward-link) repeat ;

\ Run the execution token that is stored in a deferred word, with another action in place for that time.
: wrap-xt ( i*x action deferred xt -- j*x ) -rot (deferred) tuck !@ swap 2>r  catch  2r> !  throw ;
\ Start a nameless definition that becomes the action of the named deferred word.
: :is ( "name" -- ) ' :noname swap defer! ;
\ Compile code that gives the named deferred word the action that the word has now.
: preserve ( "name" -- ) ' dup defer@ (literal) (literal) postpone defer! ; (compiler)
\ Compile code that makes the named deferred word run xt, as `is` does inside a definition.
: [is] ( xt "name" -- ) postpone is ; (compiler)
\ A hook for the message with which Gforth starts. qwc never runs the hook.
defer bootmessage ( -- )   ' noop is bootmessage
\ A hook for the start of an image of Gforth. qwc never runs the hook, and starts an image with `main`.
defer 'cold ( -- )   ' noop is 'cold

\ Return the version of Gforth that this library follows.
: version-string ( -- c-addr u ) s" 0.7.9" ;

get-current environment-wordlist set-current
true constant floored
: gforth ( -- c-addr u ) s" 000.007.009" ;
set-current
