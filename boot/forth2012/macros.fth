\ Macros.
\
\ `]] a b [[` is short for `postpone a postpone b`.

\ Postpone the word nt. For a local, the macro compiles the value that the local has when the macro runs.
: (postpone-name) ( nt -- )
    dup @ (local#) 0= if drop (postpone) exit then
    nip dup (fetch-local)
    dup (is-float) (local?) if drop postpone (fliteral) exit then
    (two-cells) (local?) if ['] 2literal compile, else postpone (literal) then ;
\ Postpone a word of the source, which may also be a number or a string literal.
: (postpone-word) ( c-addr u -- )
    {: c-addr u :} c-addr u find-name ?dup if (postpone-name) exit then
    c-addr c@ '"' = if                          \ A string may have spaces, so parse again from after the quote.
        c-addr 1+ source drop - >in !  (quoted) ['] sliteral compile, exit
    then
    c-addr u (number) case
        1 of (literal) postpone (literal) endof                 \ a cell
        2 of postpone 2literal ['] 2literal compile, endof      \ a double
        -1 of (fliteral) postpone (fliteral) endof              \ a float
        c-addr u ['] ' execute-parsing                          \ `'` reports the undefined word.
    endcase ;
\ Postpone each word up to `[[`.
: ]] ( "words" -- )
    begin (next-code) s" [[" (is?) 0= while
        dup 0= if (e-unbalanced) s" unbalanced: `]]` has no `[[`" (fail) then  (postpone-word)
    repeat 2drop ; (compiler)
\ End the words that `]]` postpones.
: [[ ( -- ) (e-unbalanced) s" unbalanced: `[[` has no `]]`" (fail) ; immediate
\ Resume compiling, and compile code that pushes x.
: ]l ( x -- ) ] (literal) ;
