\ Locals.

: a {: x y | z -- a comment :} x y - to z z z * ; 9 4 a .       \ => 25
: b { dup } dup 0= if 0 exit then dup 1- recurse dup + ; 4 b .  \ => 10
: c locals| p q | p . q . ; 1 2 c                               \ => 2 1
: local parse-name (local) ; immediate  : d local r [ 0 0 (local) ] r r + ; 3 d .       \ => 6
: e {: n :} create n , does> @ {: m :} m m * ; 5 e f f .        \ => 25
: g {: a
       b :} 3 0 do a b + to a loop a ; 1 2 g .                  \ => 7
: h {: x :} x throw ; 3 ' h catch . drop  (tsp) ?  [defined] n .        \ => 3 0 0
