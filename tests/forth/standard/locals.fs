\ Locals.

: a {: x y | z -- a comment :} x y - to z z z * ; 9 4 a .       \ => 25
: b { dup } dup 0= if 0 exit then dup 1- recurse dup + ; 4 b .  \ => 10
: c locals| p q | p . q . ; 1 2 c                               \ => 2 1
: local parse-name (local) ; immediate  : d local r [ 0 0 (local) ] r r + ; 3 d .       \ => 6
: e {: n :} create n , does> @ {: m :} m m * ; 5 e f f .        \ => 25
: g {: a
       b :} 3 0 do a b + to a loop a ; 1 2 g .                  \ => 7
: h {: x :} x throw ; 3 ' h catch . drop  (tsp) ?  [defined] n .        \ => 3 0 0

\ A local that is declared inside a control structure ends with it.
: a { n } 3 0 do i { k } n k + . k 1 = if 5 { m } leave then loop n . ; 10 a   \ => 10 11 10
: b { n } n if 5 { m } m . else 6 7 { p q } q . then n . ; 0 b 1 b              \ => 7 0 5 1
: c case 1 of { p q } p q + endof { r } r r endcase ; 1 2 1 c . 9 c .           \ => 3 9
: d { n } begin n 1- { m } m while m to n repeat n . ; 4 d                      \ => 1
: e 3 begin { n } n . n 1- dup 0= until drop ; e  (tsp) ?                       \ => 3 2 1 0

: a { q: x } ;
\ error: no such type
