\ The bundled libraries.

require random  7 seed! rnd 7 seed! rnd = 0= .  seed @ rnd drop seed @ = . \ => 0 0
require loops  : a 0 1000 ?for 1 6 random lshift or ?next ; a .         \ => 63
: b ?for i . ?next ; 0 b -1 b 2 b  2 ?for i . ?next                     \ => 0 1 0 1

require array  require sort  require loops  array-new constant a
: fill-it 100 ?for i 37 * 100 mod a array-push ?next ; fill-it  a array-size . \ => 100
a array-cells ' > sort  0 a array@ . 50 a array-at @ . a array-pop . a array-size . \ => 99 49 0 99
7 3 a array! 3 a array@ .  0 0 ' < sort  99 a ' array@ catch . 2drop  a array-free \ => 7 -2

require map  require strings  map-new constant m
: fill-it 500 ?for i i integer> m map! ?next ; fill-it  m map-size .    \ => 500
s" 123" m map@ 0= . .  s" x" m map@ . .  5 s" x" m map-at +!  s" x" m map@ drop . \ => 0 123 0 0 5
s" 499" m map-remove  s" y" m map-remove  m map-size .                  \ => 500
: add nip nip + ;  0 m ' add map-each .  m map-free                     \ => 124256

require strings  : show '[' emit type ']' emit space ;
s"   a b " 2dup trim-left show 2dup trim-right show trim show  s" aZ" lowercase show \ => [a b ] [ a b] [a b] [az]
s" a,,c" 2dup 'c' index-of . 2dup ',' split-off show show 2dup ',' 2 nth-field show ',' 3 nth-field show \ => 3 [a] [,c] [c] []
s"  a  bc " ' show each-word  s" a,b," ',' split s" --" join show  s" a" s" b" concat show \ => [a] [bc] [a--b--] [ab]
: a >integer if . else drop ." no " then ;  : least -1 1 rshift invert ;
s"  -12 " a s" +7" a s" " a s" -" a s" 1x" a s" 99999999999999999999" a \ => -12 7 no no no no
least integer> 2dup >integer 0= . least - . 1 /string a  0 integer> show \ => 0 0 no [0]
stdin next-line 0= . show  stdin ' show each-line                       \ => 0 [one] [] [three]
\ input: one\n\nthree
