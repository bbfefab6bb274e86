\ Postponing a phrase.

\ Put off compiling a word that has been found. A local stands for the value that it has then.
: (postpone-name) ( nt -- )
    dup @ (local#) 0= if drop (postpone) exit then
    nip dup (fetch-local)
    dup (is-float) (local?) if drop postpone (fliteral) exit then
    (two-cells) (local?) if ['] 2literal compile, else postpone (literal) then ;
\ Put off compiling a word of the source, which may be a number or a string.
: (postpone-word) ( a n -- )
    {: a n :} a n find-name ?dup if (postpone-name) exit then
    a c@ '"' = if a 1+ source drop - >in !  (quoted) ['] sliteral compile, exit then
    a n (number) case
        1 of (literal) postpone (literal) endof
        2 of postpone 2literal ['] 2literal compile, endof
        -1 of (fliteral) postpone (fliteral) endof
        a n ['] ' execute-parsing
    endcase ;
\ Postpone each word up to `[[`.
: ]] ( -- )
    begin (next-code) s" [[" (is?) 0= while
        dup 0= if (e-unbalanced) s" unbalanced: `]]` has no `[[`" (fail) then  (postpone-word)
    repeat 2drop ; (compiler)
\ End what `]]` began.
: [[ ( -- ) (e-unbalanced) s" unbalanced: `[[` has no `]]`" (fail) ; immediate
\ Go on compiling, with code that pushes x.
: ]l ( x -- ) ] (literal) ;
