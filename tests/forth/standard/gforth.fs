\ The extensions that have Gforth's meaning.

1 2 3 third . 4 fourth . clearstack  1 2 3 4 2tuck .s clearstack nil .  \ => 1 1 <6> 3 4 1 2 3 4 0
1 2 3 under+ . .  -1 2 umin . -1 2 umax .  -5 sgn . 0 sgn . 9 sgn . -8 1 arshift . \ => 2 4 2 -1 -1 0 1 -4
7 2 u/mod . . -2 2 u/ 0> . 7 4 umod . 1 2 u<> . -1 cell/ .              \ => 3 1 -1 3 -1 -1
8 pow2? . 6 pow2? . 0 pow2? . 9 log2 . 0 log2 . 24 ctz .                \ => -1 0 0 3 -1 3
1. 2. d<= . 1. 2. d>= . -1. d0> . 1. d0<> .                             \ => -1 0 0 -1

create a 5 6 2,  a 1 th ? 7 a 1 th! a 1 th@ . a @+ . a - cell = .       \ => 5 7 6 -1
-2 a w! a uw@ . a w@ . a sw@ .  $80000001 a l! a ul@ hex. a l@ hex. a sl@ . \ => 65534 65534 -2 $80000001 $80000001 -2147483647
here 1 w, 2 l, s" abc" mem, here swap - .  user u u ?                   \ => 9 0
here ," ab" dup count type s" c" string, here swap - .  s" d" s, here aligned here = . \ => ab5 -1

struct char% field c  float% field f  sfloat% field s end-struct t%
t% %size . t% %alignment . 0 f . 0 s .  dfloat% . . double% cell% d- . . \ => 24 8 8 16 8 8 8 0
1 allot t% %align here 7 and .  t% %allot here swap - .  t% %alloc free . t% %allocate . free . \ => 0 24 0 0 0
5 4 naligned . 8 4 nalign .                                             \ => 8 8
\ only: forth2012/64

: a 3 5 +do i . loop  -1 1 +do i . loop  3 1 u+do i . i' . loop ; a     \ => 1 3 2 3
: b 0 5 -do i . 2 -loop  0 4 u-do i . 2 -loop  5 5 -do i . 1 -loop ; b  \ => 5 3 1 4 2
9 0 do i 2 = ?leave i . loop                                            \ => 0 1
: c ?dup-if . else ." z " then ; 0 c 5 c  : d ?dup-0=-if ." z " else . then ; 0 d 5 d \ => z 5 z 5
: e case 0 of endof  dup 9 > ?of ." X " 10 - contof  ." I " 1- next-case ; 23 e \ => X X I I I
: f begin [ cs-drop ] 1 . ; f                                           \ => 1

: a {: n :} [: {: m :} m 0= if 1 exit then m 1- recurse m * ;] n swap execute n ; 5 a . . \ => 5 120
: b 3 0 do [: 9 0 do i 1 = ?leave i . loop ;] execute i . loop ; b      \ => 0 0 0 1 0 2
[: [: 7 ;] ;] execute execute .  3 0 do i [: . ;] execute loop          \ => 7 0 1 2
: c [n:d + ;] ; 1 c 2 c 10 swap execute . 10 swap execute .             \ => 12 11
: d [d:d d. ;] [f:d f. ;] ; 5. 2e d execute execute                     \ => 2. 5
: e [{: n f: r d: w | z :}d n . r f. w d. z . ;] ; 1 2e 3. e execute    \ => 1 2. 3 0
: f 2 1 const-does> . . f. ; 1 2 3e f g g                               \ => 2 1 3.

: a {: n :} [: n ;] ;
\ error: undefined word `n`

: a ]] dup 2 * ( a comment ) + 1. 2.5e "x y" [[ ; immediate  : b a [ 3 4 + ]l ;
1 b . type space f. d. .                                                \ => 7 x y 2.5 1 3
: c {: n f: r :} ]] n r if [[ ; immediate  : d [ 1 2e ] c f. then ; d   \ => 2.

: a ]] nothing [[ ;
\ error: undefined word `nothing`

: a [[ ;
\ error: `[[` has no `]]`

: a try 1 2 rot throw 0 restore .s endtry clearstack ; 0 a  nothrow     \ => <3> 1 2 0
: b {: n :} try 7 to n 5 throw iferror . n . then endtry ; 9 1 b .      \ => 5 7 9
: c try throw 0 endtry-iferror nip then . ; 0 c 6 c                     \ => 0 6
variable v  : d try 0 restore drop 1 v +! v @ 3 < throw endtry ; d v ?  \ => 3
: e 3 0 do try i throw endtry-iferror . then loop ; e                   \ => 1 2

assert-level ?  : a assert( 1 ) assert1( dup ) assert2( 0 ) assert3( 0 ) ; 5 a . \ => 1 5
0 assert-level !  : b assert( 0 ) assert0( ) ; 1 b 0 b
\ error: assertion failed

s" it is over" exception dup 0< . ' throw catch nip throw               \ => -1
\ error: error: it is over

: a ; ' a >name id. latestnt .id  -1 >name .  latest name>int ' a = . \ => a a 0 -1
create b  b body> ' b = .  noname : 5 ; latestxt execute .  :noname 6 ; lastxt = . \ => -1 5 -1
s" c d" nextname 7 constant  s" c d" find-name name>int execute .       \ => 7
' 2>r alias e  : f 1 2 e 2r> + ; f .  : g recursive dup if dup . 1- g then ; 2 g . \ => 3 2 1 0
defer h ' + is h  : j defers h ; ' - is h 3 2 j .                       \ => 5
table constant t  t set-current : Up ; definitions
s" up" t search-wordlist . s" Up" t search-wordlist nip .               \ => 0 -1
also seal get-order . drop                                              \ => 1

s" five ( )" 5 -rot ' constant execute-parsing five .  255 ' . 16 base-execute \ => 5 FF
[ifdef] dup 1 . [ifundef] dup 2 . [ifdef] a [endif] [else] 3 . [then] [endif] \ => 1 3
defined dup . defined nothing .  warnings off \g 4 .                    \ => -1 0
parse-word ab type space sourcefilename type space sourceline# .        \ => ab case.fs 4

create a 1 , 2 , does> swap th@ ; 1 a .  1 2 2>r 3 >r                   \ => 2
r@ . rdrop 2r@ . . r> . r> .                                            \ => 3 2 1 2 1
: b s" 7 >r" evaluate 8 . ; b  s" r> . r>" ' evaluate catch .           \ => 8 7 -6

s" ab" 2dup str= . s" a" s" b" str< . s" abc" s" ab" string-prefix? . s" a" s" ab" string-prefix? . \ => -1 -1 -1 0
s" abc" s" bc" string-suffix? . s" c" s" bc" string-suffix? .           \ => -1 0
s" aab" 'a' skip type space s" abc" 'b' scan type space s" a" 'x' scan nip . \ => b bc 0
s" a,b,c" ',' $split type space type space s" a" ',' $split nip . type space \ => b,c a 0 a
s" a" save-mem s" b" append s" c" s+ type space s\" xy\0z" drop cstring>sstring type space \ => abc xy
variable v  v $@ nip . s" ab" v $! v $@ v $+! v $@ type space v $free v ? \ => 0 abab 0
s" -$1F" s>number? . d. s" 12x" s>number? . d. s" " s>number? . d. s" 1.5" s>number d. \ => -1 -31 0 12 0 0 15
'7' digit? . . 'z' digit? .                                             \ => -1 7 0

0x1F . -0x10 . &-10 . 'a . '' . "a\"b" type : a "c d" ; a type space    \ => 31 -16 -10 97 39 a"bc d
s\" \101\0\18\u20ac" bounds do i c@ . loop                              \ => 65 0 1 56 226 130 172
#bell . #bs . #tab . #lf . #cr . #esc . newline nip .  .\" a\tb" : b .\" \x41" ; b space \ => 7 8 9 10 13 27 1 a bA
255 hex. 255 h. 16 .addr. hex 10 dec. 10 4 dec.r space decimal 5. 3 ud.r space \ => $FF $FF $10 16 16 5
12. <# #s <<# 34. #s #> type #>> 5 . #> type space                      \ => 345 12
form . . cols . rows .                                                  \ => 80 24 80 24

: a { w: w d: d f: f c: c xt: x | d: e f: g -- } 1. +to d 1e +to f 1 +to w 257 to c
  w . d d. f f. c . x e d. g f. ; 1 2. 3e 4 ' cr a                      \ => 2 3 4. 1 0 0.
: b {: c^ c w^ w \ a comment
  d^ d f^ f } 1 w +! c c@ . w ? d 2@ . . f f@ f. ; 1 2 3 4 5e b         \ => 1 3 4 3 5.
1. 2value c  2. +to c c d.  1 value d  2 +to d d .                      \ => 3 3

s" a.txt" w/o create-file throw to outfile-id  ." 1 ." outfile-id stdout to outfile-id close-file . \ => 0
s" a.txt" slurp-file type space s" a.txt" r/o open-file throw slurp-fid nip .  needs a.txt needs a.txt \ => 1 . 3 1
s" ." open-dir throw constant d  : a 0 begin pad 99 d read-dir throw nip while 1+ repeat ; a . \ => 4
d close-dir . d close-dir . s" none" open-dir nip .                     \ => 0 -37 -38
sh exit 3
$? .                                                                    \ => 3

: a 1 . dup ?exit 2 . ; 0 a 5 a 2drop  1 4 rol . 1 1 ror 0< . 5 0 rol . \ => 1 2 1 16 -1 5
7 pad c! 250 pad c+! pad c@ .  1 2field: f . 0 f 2 cells + .            \ => 1 24 24
defer d ' + is d  what's d ' + = .  current @ get-current = . context @ . \ => -1 -1 1
s" ab" s" AB" capscompare . s" a" s" B" capscompare . s" ab" s" A" capscompare . \ => 0 -1 1
variable v  s" ace" v $! 'f' v c$+! s" b" v 1 $ins v 2 1 $del v $@ type space v $@len . v $off \ => abef 4
s" 1.25" snumber? . d. dpl ? s" -7" snumber? . . s" ." snumber? . s" 'a'" s>number? . d. \ => 3 125 2 -1 -7 0 -1 97
s" case.fs" r/o open-file throw constant f  f key-file emit space f file-eof? . f slurp-fid f file-eof? . f key-file . \ => : 0 -1 -1
\ only: forth2012/64

3 1 [do] 2 0 [do]
[i] . [loop] [i] . [loop]                                               \ => 0 1 1 0 1 2
: a [ 0 4 ] [do] [i] . [ -2 ] [+loop] ; a                               \ => 4 2 0

: a [{: n :}h1 n ;] ;
\ error: `:}d`

outfile-id stdout = .                                                   \ => -1

: a "b c type ;
\ error: this string has no closing `"`

1 log2 . 2 log2 . 255 log2 . 256 log2 . 65536 log2 . -1 log2 8 cells - .        \ => 0 1 7 8 16 -1

1 . 65 spaces 2 . 0 spaces -1 spaces 3 .
\ exactly: 1                                                                  2 3 
