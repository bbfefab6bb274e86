\ The library `common`, and the family's side of `strings` and `files`.

require common  true . false . bl . 5 0<> . -1 1 u> . 5 1 9 within . 9 1 9 within . 3 2* . -3 2/ . -9 sgn .
\ => 1 0 32 1 1 1 0 6 -2 -1

require common  1 2 3 2 pick . 0 pick . 2 roll . . .  1 2 3 4 2over . . 0sp \ => 1 3 1 3 2 2 1

require common  1 2 3 4 2nip noop . .  2variable v  v 2@ . .  7 2 bounds . .  ' abort catch .     \ => 4 3 0 0 7 9 -1
2 v c!  v count . v - .  s"  a b  " -trailing nip .  s"   " -trailing nip .                     \ => 2 1 4 0
s" teapot" s" ap" search . type space  s" tea" s" x" search . type                              \ => 1 apot 0 tea

require common  1 2 2 pick
\ throws: -4
\ error: stack underflow

require common  create a 2 cells allot  1 2 a 2! a 2@ . .  a on a ? a off a ?  a cell+ cell- a - . \ => 2 1 1 0 0
a 2 blank a c@ .  a 2 erase a c@ .                                      \ => 32 0

require common  -42 5 .r 7 0 .r 7 3 u.r space 0 u.  hex -1 1 rshift invert u. -1 <# #s #> ztype
\ only: qwc/64
\ exactly:   -427  7 0 8000000000000000 -1

require common  : a case 1 of ." one " endof 2 of 1 case 1 of ." two " endof endcase endof dup . endcase ;
1 a 2 a 3 a  2 case 2 of ." outside " endof endcase depth .            \ => one two 3 outside 0

require common  : a do i . loop ;  3 1 a  : b ?do i . loop ;  2 2 b 3 2 b  \ => 1 2 2
: c 0 9 do 3 0 do i 1 = if leave then j . loop i 3 = if leave then -3 +loop ; c  2 0 do i . loop \ => 9 6 3 0 1

require common  : a case 1 of endof ;
\ error: `case` is never closed

require common  5 value v  v .  6 to v  : a 1 +to v v . 9 to v ; a v .  \ => 5 7 9
defer d  ' . is d  1 d  : b action-of d ['] drop is d ; 2 b execute 3 d  variable x ' . x ! 4 x perform \ => 1 2 4

require common  defer d  d
\ error: has not been set

require common  variable v  1 to v
\ error: not defined by `value`

require common  : a [: 1 if [: 2 . ;] execute then ;] ;  a execute  [: 3 . ;] 1 if 4 . then execute \ => 2 4 3
:noname 5 . ; execute  2 for [: i . ;] execute next                     \ => 5 0 1

require common  : a [: 1 ;  a
\ error: `[:` is never closed

require common  : a ;] ;
\ error: `;]` has no `[:`

require common  hex 10 2 at-xy page  decimal form . . cols . rows . next-arg . .
\ exactly: \e[3;17H\e[2J\e[H80 24 80 24 0 0 

require common  ekey ekey>char . .  ekey? . ekey ekey>fkey . k-up - .  ekey k-delete k-ctrl-mask or - . \ => 1 97 1 1 0 0
\ input: a\e[A\e[3;5~

require strings  s" abc" 1- s>z ztype                                   \ => ab

require strings  s" true" system
\ error: takes a 0-terminated string|s>z

require common  : a begin leave again ;
\ error: `leave` is outside a `do` loop

require common  :noname dup if dup . 1- recurse then ;  2 swap execute drop     \ => 2 1
: a dup if 2 [: dup if 1- recurse then ;] execute . 1- recurse then ;  2 a .    \ => 0 0 0

require common  1 if [: ;] at-exit then
\ error: lasts only as long as its control structure
