\ The words of the boot file.

1 2 tuck . . .  1 2 nip .  1 2 3 rot . . .  1 2 3 -rot . . .    \ => 2 1 2 2 1 3 2 2 1 3
0 ?dup . 4 ?dup . .  1 2 2dup . . 2drop depth .                 \ => 0 4 4 2 1 0
1 2 3 0sp .s                                                    \ => ( )

-1 0< . 0 0< .  1 0> . 0 0> .  1 2 <> . 2 2 <> .                \ => 1 0 1 0 1 0
2 2 <= . 3 2 <= .  2 2 >= . 1 2 >= .  1 -1 u< . -1 1 u< .       \ => 1 0 1 0 1 0
1 1 3 btwi . 3 1 3 btwi . 0 1 3 btwi . 4 1 3 btwi .             \ => 1 1 0 0
5 negate . -5 abs . 0 invert .  -7 2 / . -7 2 mod .  6 7 4 */ . \ => -5 5 -1 -3 -1 10
1 4 lshift . 256 4 rshift .  1 64 lshift . -1 64 rshift .       \ => 16 16 0 0
2 kb . 2 mb .  3 cells cell / .  0 cell+ cell = .               \ => 2048 2097152 3 1

: a 0 if0 1 . then 5 -if . then 0 -if0 . then ; a               \ => 1 5 0
: b 0 begin 1+ dup 3 < while .  0 begin 1+ dup 5 = until . ; b  \ => 3 5
: c 0 begin 1+ dup 4 = if . exit then again ; c                 \ => 4
: d 9 for i 2 = if unloop exit then i . next ; 2 for d next     \ => 0 1 0 1
: e -if dup 1- recurse + then ; 4 e .                           \ => 10
3 ' dup execute * .  0 execute  : f ['] e execute ; 3 f .       \ => 9 6

5 const five  -6 constant six  five six + .     \ => -1
variable v  v ?  3 v ! v ?                      \ => 0 3
3 var odd  8 var even  even odd - .             \ => 3
vhere 10 allot vhere swap - .  -10 allot        \ => 10
vars vhere < .  vars mem > .  (vh) @ vhere = .  \ => 1 1 1
val n (val) (n)  : a 3 for n . i 10 * (n) ! next ; a n .        \ => 0 0 10 20
: b 1 ; marker vhere : b 2 ; 100 var c forget b . vhere = .     \ => 1 1

1 +L1 x@ . -L  1 2 +L2 x@ . y@ . -L  1 2 3 +L3 x@ . y@ . z@ .   \ => 1 1 2 1 2 3
x++ y++ z++ x@- . y@- . z@- .  x-- y-- z-- x@ . y@ . z@ .       \ => 2 3 4 0 1 2
pad x! 1 c!x+ 2 c!x+ 3 c!x- c@x . 4 c!x c@x- . c@x+ . c@x .     \ => 2 4 1 4
pad y! 1 c!y+ 2 c!y+ 3 c!y- c@y . 4 c!y c@y- . c@y+ . c@y .     \ => 2 4 1 4
pad z! 1 c!z+ 2 c!z+ 3 c!z- c@z . 4 c!z c@z- . c@z+ . c@z .     \ => 2 4 1 4

1 . 2 (.) tab space 2 spaces 0 spaces -1 spaces z" abc" 2 type pad 0 type ." ." cr 1 2 .s
\ exactly: 1 2\t   ab.\n( 1 2 )

-1234 <# # # #. #s #> ztype space               \ => -12.34
5 <# 11 #n '$' hold #s #> ztype space           \ => 5$B
1 cell 8 * 1- lshift hex <# #s #> dup c@ emit 1+ c@ emit decimal        \ => -8

: one ; : two ;  2 words-n                      \ => two one

\ needs: unix
z" f" fopen-w ->file words ->stdout!  z" grep -qw dup f && grep -qw cr f" system $? .    \ => 0

pad z" ab" s-cpy z" cd" s-cat 33 s-catc -12 s-catn dup ztype space      \ => abcd!-12
dup s-end swap - .  z" ?" pad s-scat s-len .                            \ => 8 9
z" ab" z" ab" s-eq .  z" ab" z" abc" s-eq .  z" " z" " s-eq .           \ => 1 0 1
z" abx" z" aby" 2 s-eqn .  z" abx" z" aby" 3 s-eqn .  z" a" z" b" 0 s-eqn .     \ => 1 0 1
pad 3 'z' fill  pad 0 'y' fill  pad 4 type space                        \ => zzzd

\ Other strings do not age those that z" makes outside a definition.
z" first"  z" : a .' x' ;" dup 5 + 34 swap c! 34 over 8 + c!  99 for dup outer next drop
z" 1" z" 2" z" 3" z" 4" z" 5" z" 6" z" 7" z" 8" z" 9" z" a" z" b" z" c" z" d" z" e"
14 for drop next ztype                                                  \ => first

\ needs: unix
pad z" Hi, Forth" s-cpy drop  z" f" fopen-w ->file pad 10 dump ->stdout!
z" cut -c 9- f" system          \ => 48 69 2C 20 46 6F 72 74 68 00 Hi, Forth.

: a 1 0 / ;  ' a catch .  : b 77 throw ;  ' b catch .  : c 0 throw ;  ' c catch .   \ => -10 77 0
: d 1 2 3 3 for +L b next ;  9 ' d catch . .  (lsp) ? (tsp) ?       \ => 77 9 0 0
: e abort" no" 5 . ;  0 e  1 ' e catch . drop                       \ => 5 -2
: f z" : half nothing ;" outer ;  ' f catch .  find half .          \ => -13 0
: g -if 1- ['] g catch throw then ;  5000 g .                       \ => 0
: h rdrop ;  ' h catch .  : k rdrop rdrop rdrop ;  ' k catch .      \ => 0 -6

z" f" fopen-w dup ->file 42 . ->stdout 1 . fclose       \ => 1
z" f" fopen-r x! pad 9 x@ fread . pad 2 type space      \ => 3 42
z" none" fopen-r .  z" ok " 3 stdout fwrite .           \ => 0 ok 3
pad 9 stdin fread .  pad 9 accept .  pad 0 stderr fwrite .      \ => 0 -1 0
z" PATH" getenv 0> .  z" NO_SUCH_NAME" getenv .         \ => 1 0
0 (bye) 1 .

#blks . blk-sz .  3 blk! blk@ .  blk-fn ztype space  blk-addr disk - .  \ => 64 16384 3 block-03.fth 49152
blk-addr z" 1 . : a 4 load-next 3 . ; a 2 ." s-cpy drop blk-write
4 blk! blk-read blk-addr c@ .  blk-addr z" : five 5" s-cpy drop blk-write       \ => 0
blk-clr blk-addr c@ .  blk-read blk-addr ztype space                            \ => 0 : five 5
3 load ; five .                                                                 \ => 1 5

: mine ; hex rb  find mine . 10 .  1 2 nip .            \ => 0 10 2

: sign ( n -- s ) -if 0< if ." minus" exit then 1 then ; inline
see-code sign        \ => : sign ( n -- s ) njmpz L2 0 < jmpz L1 z" minus" ztype exit L1: 1 L2: ; inline
variable v  : t1 ;  : bump v @ -7 t1 1 lshift . ; immediate
see-code bump        \ => : bump v @ -7 t1 1 lshift . ; immediate
see dup         \ => dup ( x -- x x ) is primitive 7
see lshift      \ => lshift ( x1 u -- x2 ) is a host word
help sign       \ => sign ( n -- s )
help swap       \ => swap ( x1 x2 -- x2 x1 ) Exchange the top two cells.
help nip        \ => nip ( x1 x2 -- x2 ) Discard the second cell.
: a ; compile-only  : b a ;  a  \ error: inside a definition

apropos xyzzy                                   \ => No word has `xyzzy` in its name or description.

locate dup
\ error: source not found

edit dup
\ error: source not found

: f 7 ~~ break: 0 @ ;  dbg f
\ error: case.fth:1:5: stopped in `f`|case.fth:1:7: ( 7 )

saving? .                                       \ => 0

\ needs: unix
argc . arg0 ztype space 1 arg ztype space 2 arg .       \ => 2 qwc case.fth 0
z" echo ': seven 7 ;' > lib" system  include lib seven .        \ => 7
5 ed blk-addr ztype space                                                       \ => block-05.fth
variable v  z" f" fopen-w ->file see v ->stdout!  z" grep -c v f" system        \ => 1
