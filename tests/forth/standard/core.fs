\ Core, with its extensions and the common extras.

1 2 < . 1 2 > . 2 2 = . 1 2 <> . 0 0= . 5 0<> . -1 0< . 1 0> .          \ => -1 0 -1 -1 -1 -1 -1 -1
1 -1 u< . 1 -1 u> . 2 2 <= . 1 2 >= . 1 1 u<= . 0 1 u>= . 0 0<= . -1 0>= .      \ => -1 0 -1 0 -1 0 -1 0
3 1 3 within . 1 1 3 within . true . false . noop                       \ => 0 -1 -1 0
7 2 / . -7 2 mod . 3 2* . -3 2/ . -4 abs . 0 invert . 4 negate .        \ => 3 -1 6 -2 4 -1 -4
-7 s>d 2 fm/mod . .  -7 s>d 2 sm/rem . .  7 0 2 um/mod . .              \ => -4 1 -3 -1 3 1
2000000000 6 12 */ .  7 3 4 */mod . .  -3 4 m* d.  3 4 um* d.           \ => 1000000000 5 1 -12 12

1 2 3 rot -rot nip tuck .s 2drop drop                   \ => <3> 3 1 3
1 2 3 4 2swap 2over 2nip 2dup 2rot .s                   \ => <6> 3 4 3 4 3 4
4 pick . 5 roll . depth .  0 ?dup . 1 ?dup . .          \ => 4 3 5 0 1 1
: a 1 2 2>r 2r@ 2r> . . . .  3 >r rdrop  4 5 2>r 2rdrop ; a     \ => 2 1 2 1

: a 10 0 do i . 3 +loop  0 3 do i . -1 +loop  0 0 ?do 9 . loop ; a      \ => 0 3 6 9 3 2 1 0
: b 2 0 do 2 0 do 1 0 do k . j . loop loop leave loop ; b               \ => 0 0 0 1
: c 5 0 do i 2 = if unloop exit then i . loop ; c                       \ => 0 1
: d 3 begin dup while dup . 1- repeat  begin 1+ dup 2 = until . ; d     \ => 3 2 1 2
: e case 1 of 10 endof 2 of 20 endof 30 swap endcase . ; 1 e 2 e 3 e    \ => 10 20 30
: f dup if dup 1- recurse + else 0 + endif ; 4 f .                      \ => 10
: g begin 7 . exit again ; g  3 0 do i . loop  s" ab" bounds - .        \ => 7 0 1 2 2

: a 1 ; : a a 1+ ; a .  ( tight) : t0 5 ; T0 .          \ => 2 5
: add 1 ; hex add decimal .  36 base ! z decimal .      \ => 1 35
:noname 6 ; execute .  : b [ 2 3 + ] literal ['] a execute ; b . .      \ => 6 2 5
: unless postpone 0= postpone if ; immediate  : c unless 7 . then ; s" 0 c 1 c" evaluate        \ => 7
: d [compile] ( ; immediate  d skipped)  : e [ ' a compile, ] ; e .     \ => 2
: f state @ ; immediate  : g f literal ; g .  f .                       \ => -1 0
: h dup + ; inline  : m h ; 2 m .  : n ; compile-only  latest name>string type  \ => 4 n

: table create , , does> swap cells + @ ;  10 20 table t  0 t . 1 t .   \ => 20 10
' t >body cell+ cell- @ .  5 constant five five .                       \ => 20 5
variable v  v on v ? v off v ?  ' five v ! v perform .                  \ => -1 0 5
7 value w  : a 1+ to w ; w a w .  1 to w w .                            \ => 8 1
defer d  ' five is d d .  action-of d ' five = .  ' w ' d defer! d .  ' d defer@ ' w = .        \ => 5 -1 1 -1
here 1 c, align here swap - cell = .  1 aligned cell = .  3 chars char+ .       \ => -1 -1 4
32 buffer: b  1 2 b 2! b 2@ . .  b 32 erase b @ .                       \ => 2 1 0
unused 8 allot unused - .  s" abc" pad swap move pad 3 type space       \ => 8 abc
here marker m  : five 6 ; 100 allot m  five . here = .                  \ => 5 -1

char A . : a [char] b . c" hi" count type space ." x " ; a  .( y )      \ => 65 98 hi x y
bl word   abc count type space  char , parse a b, type space            \ => abc a b
parse-name   q type space  source drop c@ emit space  source-id 0> .    \ => q p -1
0 0 s" 12x" >number . drop d.  char a toupper .                         \ => 1 12 65
s\" a\x41\q" type space  s" hi" pad place s" !" pad +place pad count type space \ => aA" hi!
: b refill drop ; b these words are skipped
variable once  : back once @ 0= if once on restore-input . then ;
save-input 1 . back                                                     \ => 1 0 1
pad 9 accept .  key .  key? .                                           \ => 0 -1 -1

-5 s>d tuck dabs <# # '.' hold #s rot sign s" n=" holds #> type 1 4 .r 2 3 u.r 2 spaces 3 u. cr
\ exactly: n=-0.5   1  2  3 \n

s" max-n" environment? . -1 1 rshift = .  s" nothing" environment? .    \ => -1 -1 0
s" floating" environment-wordlist search-wordlist drop execute .        \ => -1
utime d0< .  cputime d+ d0< .  s" PATH" getenv nip 0> .                 \ => 0 0 -1
s" exit 4" system $? .  1 arg type space next-arg . .                   \ => 4 case.fs 0 0
1 . quit 2 .                                                            \ => 1

['] dup ' dup = .  [char] a .  c" hi" count type        \ => -1 97 hi

\ A word that reaches for return addresses finds them all, while other calls stay tail calls.
: skip r> drop ;  : a skip ;  : b a 3 . ; b                                     \ => 3
: co 2r> swap 2>r ;  : c 1 . co 2 . ;  : d c ;  : e d 3 . ; e                   \ => 1 2 3
defer ping  : pong dup if 1- ping then ;  ' pong is ping  100000 pong .         \ => 0
: f 9 0 do i 2 < while i . loop else unloop then ; f                            \ => 0 1
: g 3 0 do i 1 = if leave then 2 0 ?do i . leave loop loop ; g                  \ => 0
