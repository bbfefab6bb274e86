\ Strings.
\
\ A string is the address of bytes that end with a 0. The words that copy and append do not know the size of the
\ destination, so the caller must provide enough room.

\ Return the address of a string's final 0.
: s-end ( str -- addr ) dup s-len + ;
\ Copy the string src to the buffer dst.
: s-cpy ( dst src -- dst ) over >r  tuck s-len 1+ cmove  r> ;
\ Append the string src to the string dst.
: s-cat ( dst src -- dst ) over s-end swap s-cpy drop ;
\ Append the string src to the string dst, like `s-cat` with its arguments swapped.
: s-scat ( src dst -- dst ) swap s-cat ;
\ Append a character to the string dst.
: s-catc ( dst char -- dst ) over s-end tuck c!  0 swap 1+ c! ;
\ Append the number n, in the current base, to the string dst.
: s-catn ( dst n -- dst ) <# #s #> s-cat ;
\ Are two strings equal, comparing at most their first n bytes?
: s-eqn ( str1 str2 n -- flag )
    +L3 begin                                           \ x and y step through the strings, and z counts down.
        z@- 0> if0 -L 1 exit then
        c@x+ c@y <> if -L 0 exit then
    c@y+ while -L 1 ;
\ Are two strings equal?
: s-eq ( str1 str2 -- flag ) -1 1 rshift s-eqn ;        \ `-1 1 rshift` is the largest positive number.

\ `(string)` reads a string from the source into temporary storage. A definition needs a permanent copy, which goes in
\ the space for variables. The copy takes whole cells, so that later variables stay aligned.

\ Is code being compiled into a definition, and not into scratch code?
: (in-definition?) ( -- flag ) compiling?  here (scratch) <  and ;
\ Compile code that pushes a string. Inside a definition, the code pushes a permanent copy.
: (compile-string) ( str -- )
    (in-definition?) if
        vhere swap                                      ( copy str )
        dup s-len cell / 1+ cells allot  s-cpy          ( copy )
    then (literal) ;

\ Return the text up to the next quote as a string. Outside a definition, the string is temporary.
: z" ( "text" -- str ) (in-definition?) 0= (string) compiling? if (compile-string) then ; immediate

\ Read the text up to the next quote, and run xt ( str -- ) on it. While compiling, compile code that does so.
: (with-string) ( xt "text" -- )
    >r  0 (string)                                      ( str ) ( R: xt )
    compiling? if (compile-string) r> , else r> execute then ;

\ Print the text up to the next quote.
: ." ( "text" -- ) (ztype) (with-string) ; immediate
\ If the flag is not 0, throw -2 with the string as the error message.
: (abort") ( flag str -- ) swap if dup s-len (abort) (e-abort") throw then drop ;
\ If the flag is not 0, throw -2 with the text up to the next quote as the error message.
: abort" ( flag "text" -- ) ['] (abort") (with-string) ; immediate
