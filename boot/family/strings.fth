\ Strings, which end with a 0.

\ The address of a string's final 0.
: s-end ( str -- a ) dup s-len + ;
\ Copy a string.
: s-cpy ( dst src -- dst ) over >r  tuck s-len 1+ cmove  r> ;
\ Append a string.
: s-cat ( dst src -- dst ) over s-end swap s-cpy drop ;
\ Append a string, with the arguments the other way round.
: s-scat ( src dst -- dst ) swap s-cat ;
\ Append a character.
: s-catc ( dst c -- dst ) over s-end tuck c!  0 swap 1+ c! ;
\ Append a number.
: s-catn ( dst n -- dst ) <# #s #> s-cat ;
\ Are two strings equal in their first n bytes, or up to an earlier end?
: s-eqn ( a b n -- f )
    +L3 begin
        z@- 0> if0 -L 1 exit then
        c@x+ c@y <> if -L 0 exit then
    c@y+ while -L 1 ;
\ Are two strings equal?
: s-eq ( a b -- f ) -1 1 rshift s-eqn ;

\ A definition keeps its strings for good, in whole cells so that variables stay aligned.
: t0 ( -- f ) compiling?  here (scratch) <  and ;
: t1 ( str -- ) t0 if  vhere swap  dup s-len cell / 1+ cells allot  s-cpy  then (literal) ;

\ The text up to the next quote, as a string.
: z" ( -- str ) t0 0= (string) compiling? if t1 then ; immediate

\ Runs xt on the text up to the next quote, now or when the definition runs.
: t2 ( xt -- ) >r  0 (string)  compiling? if t1 r> , else r> execute then ;

\ Print the text up to the next quote.
: ." ( -- ) (ztype) t2 ; immediate
\ Throw -2 with a message if f is not 0.
: (abort") ( f str -- ) swap if dup s-len (abort) (e-abort") throw then drop ;
\ If f is not 0, fail with the text up to the next quote.
: abort" ( f -- ) ['] (abort") t2 ; immediate
