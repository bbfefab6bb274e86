\ The libraries `text` and `strings`, and the order of a map.

require strings  text-new constant t  : show '[' emit type ']' emit space ;
s" ab" t text+  'c' t text-emit  t text@ show  9 t text-truncate 2 t text-truncate t text@ show \ => [abc] [ab]
t text-clear  $41 t text-xemit $E9 t text-xemit $20AC t text-xemit $1F600 t text-xemit  t text@ show \ => [Aé€😀]
: a 1000 ?for s" xyz" t text+ ?next ; a  t text>string . free .  text-new text-free \ => 3010 0

require text  $110000 text-new text-xemit
\ error: not a Unicode code point

require strings  text-new constant t  stdin t text-read  t text@ type
\ input: ﻿a\nb
\ exactly: a\nb

require strings  : show '[' emit type ']' emit space ;  : f 0= 0= 1 and . ;
s" aZé" uppercase show  s" ÀΣ İ B" fold-case show                       \ => [AZé] [àσ İ b]
s" ab" s" ab" equal? f  s" ab" s" abc" equal? f                         \ => 1 0
s" abc" s" ab" starts-with? f  s" a" s" ab" starts-with? f  s" a" s" " starts-with? f \ => 1 0 1
s" abc" s" bc" ends-with? f  s" c" s" bc" ends-with? f  s" abc" s" ab" ends-with? f \ => 1 0 0
s" abcb" s" b" find-string .  s" a" s" b" find-string .  s" abc" s" c" contains? f s" " s" c" contains? f \ => 1 -1 1 0
s" a-b--" s" -" s" <->" replace show  s" aaa" s" aa" s" " replace show  s" ab" s" " s" x" replace show \ => [a<->b<-><->] [a] [ab]

require strings  : a >real if real> type space else real> 2drop ." no " then ;
s"  -1.50 " a s" .5" a s" 2e-7" a s" 1E3" a s" 0.1" a s" 1e22" a        \ => -1.5 0.5 2e-7 1000 0.1 1e22
s" " a s" 1e999" a s" nan" a s" 1,5" a s" 1e" a                         \ => no no no no no

require strings  : show '[' emit type ']' emit space ;  stdin ' show each-line \ => [a] [﻿b]
\ input: ﻿a\n﻿b

require map  require strings  map-new constant m  : show drop type space ;
: a 40 ?for 0 39 i - integer> m map! ?next ; a
: b drop 2dup >integer drop 4 > if m map-remove else 2drop then ;  m ' b map-each
1 s" 2" m map!  s" 3" m map-remove  0 s" 3" m map!  m ' show map-each  m map-free \ => 4 2 1 0 3
