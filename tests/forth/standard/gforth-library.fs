\ The library `gforth`. Gforth prints the same for these cases, unless it lacks a word or a comment says otherwise.

require gforth
1 2 true select . 1 2 0 select . %0011 %1100 %1010 mux .
\ => 1 2 6

require gforth
-7 2 /mods . . -7 2 /s . -7 2 mods . -7 2 /modf . . -7 2 /f . -7 2 modf .
\ => -3 -1 -3 -1 -4 1 -4 1

require gforth
-7 3 2 */mods . . -7 3 2 */s . -7 3 2 */modf . . -7 3 2 */f . 7 3 2 u*/mod .
. 7 3 2 u*/ . -7. 3 du/mod . . 7. 3 du/mod . .
\ => -10 -1 -10 -11 1 -11 10 1 10 -3 2 2 1

require gforth
create r staged/-size allot 3 r /f-stage1m -7 r /modf-stage2m . . -7 r /f-stage2m .
-7 r modf-stage2m . r staged/-divisor @ . 5 r u/-stage1m 17 r u/mod-stage2m .
. 17 r u/-stage2m . 17 r umod-stage2m .
\ => -3 2 -3 2 3 3 2 3 2

require gforth
0 >pow2 . 1 >pow2 . 5 >pow2 . 8 >pow2 . $8001 1 wrol . $8001 1 wror . $8001 16 wrol .
$40000001 2 lrol . 4 2 lror .
\ => 0 1 8 8 3 49152 32769 5 1

require gforth
1. 70 dlshift 69 drshift d. 5. 0 dlshift d. -9. 1 darshift d. -1. 70 darshift d.
3. 1 dror 1 drol d. 3. 0 drol d. -1. 1 drshift d0>= .
\ => 2 5 -5 -1 3 3 -1

require gforth
0. d0<= . 1. d0<= . -1. d0>= . -1. 1. du> . 1. 1. du<= . 0. 1. du>= .
\ => -1 0 0 -1 -1 0

require gforth
1e 2e 3e 4e ffourth f. fthird f. fclearstack fdepth . -infinity f0< . 1 2 1e clearstacks depth . fdepth .
\ => 1. 2. 0 -1 0 0

require gforth
create x 1e f, 2e f, 3e f, create y 4e f, 5e f, 6e f, x 8 y 8 3 v* f. 2e x 16 y 8 2 faxpy y f@ f.
y float+ f@ f. y 16 + f@ f.
\ => 32. 6. 11. 6.

require gforth
$180 c>s . $18000 w>s . $7F c>s . -2 l>s . 5 x>s . -2. xd>s d. $1234 wbe hex. $12345678 lbe hex. 1 wle .
2 lle . 3 xle . 4. xdle d.
\ => -128 -32768 127 -2 5 -2 $3412 $78563412 1 2 3 4

require gforth
$0102030405060708 xbe hex. $0102030405060708. xdbe drop hex. here 7 x, 9. xd, dup xd@ d.
8 + 11. third xd! xd@ d.
\ => $807060504030201 $807060504030201 7 11
\ only: forth2012/64

require gforth
/w . /l . /x . 5 char- . -9 float/ . 17 dfloat/ . 9 sfloat/ . 5 4 *aligned .
5 waligned . 5 laligned . 9 xaligned . 1 maxaligned . 1 cfaligned .
\ => 2 4 8 4 -2 2 2 8 6 8 16 8 8

require gforth
: after ( xt -- ) 16 *align here 1 allot swap execute here swap - . ; ' walign after ' lalign after ' xalign after ' maxalign after ' cfalign after
\ => 2 4 8 8 8

require gforth
dp @ here = . here 5 + ->here here 3 dp +! here swap - . align here 7 a, @ . s" ab" save-mem-dict type
\ => -1 3 7 ab

require gforth
s" ab" save-mem 1 extend-mem rot 'c' swap c! 2dup type 2variable m m 2! m free-mem-var m 2@ . .
\ => abc0 0

require gforth
buffer% %allot constant b b init-buffer 100 b adjust-buffer b 2@ 2dup erase nip . 3 b adjust-buffer b 2@ nip .
\ => 100 3

require gforth
variable v 1 v !@ . 2 v +!@ . 5 v atomic!@ . 1 v atomic+!@ . 9 0 v atomic?!@ . 9 6 v atomic?!@ . barrier v ?
\ => 0 1 3 5 6 6 9

require gforth
1 2 3 sp@ cell+ @ . 9 sp@ 2 cells + ! . . . sp@ sp0 @ = . s0 sp0 = . r0 rp0 = .
\ => 2 3 9 1 -1 -1 -1

require gforth
5 sp@ constant mark 6 7 8 mark sp! . depth . 1 2 sp0 @ sp! depth .
\ => 5 0 0

require gforth
create b 3 cells allot 1 2 3 sp@ b 3 cells move b ? b cell+ cell+ ? 7 b ! b sp@ cell+ cell move .s 2drop drop
\ => 3 1 <3> 1 2 7

require gforth
1 2 3 sp@ 2 cells erase . . . 'a' sp@ 1 type drop 5 6 1 sp@ cell+ cell+ +! . . $4241 sp@ 1+ c@ . drop
\ => 0 0 1 a6 6 66

require gforth
: t 1 >r 2 >r rp@ @ . rp@ cell+ @ . r'@ . 1 rpick . 7 rp@ ! r@ . rp@ 2 cells + rp! ; t
\ => 2 1 1 1 7

require gforth
variable h : jump h @ rp! ; : deep jump 1 . ; : try rp@ h ! deep 2 . ; : t try 3 . ; t
\ => 3

require gforth
1e 2e fp@ f@ f. fp@ float+ f@ f. fp@ float+ fp! f. fp@ fp0 @ = .
\ => 2. 1. 1. -1

require gforth
: sum 0 20000 0 do i 1 2 sp@ 2 cells + @ >r 2drop drop r> + loop ; sum .
\ => 199990000

require gforth
: t 5 2 do r@ . 9 >r r@ . r> drop 2r@ . . r'@ . loop ; t
\ => 2 9 2 5 5 3 9 3 5 5 4 9 4 5 5

require gforth
: t 2 for r@ . next ; t
\ => 2 1 0

require gforth
: t 10 0 do i . i 2 = if r> drop 7 >r then loop ; t
\ => 0 1 2 8 9

require gforth
: t 10 0 do i 3 = if r> r> 2drop exit then r@ . loop ; t 9 .
\ => 0 1 2 9

require gforth
: t 10 0 do i 3 = if rdrop r@ 1- >r else r@ . then loop ; t
\ => 0 1 2

require gforth
: t 7 >r 2 0 do 12 10 do r> r> r@ -rot >r >r . r> r> r> r@ . >r >r >r loop loop r> . ; t
\ => 0 2 0 2 1 2 1 2 7

require gforth
: t 7 >r 2 0 do 2r> r@ . 2>r 5 >r 2r@ . . rdrop loop r@ . rdrop ; t
\ => 7 5 0 7 5 1 7

require gforth
: t 3 0 do [: 1 >r r@ . rdrop ;] execute i 1 = if leave then r@ . loop 8 >r r> . ; t
\ => 1 0 1 8

require gforth
: index postpone r@ ; immediate : t 2 0 do index . [ ' r@ compile, ] . 1 2 3 rot . 2drop loop ; t
\ => 0 0 1 1 1 1

require gforth
: t 0 30000 0 do 2r@ + + loop ; t .
\ => 1349985000

require gforth
4 stack: s 1 s >stack 2 s >stack 3 s >back s get-stack .s clearstack 9 2 s +after 1 s -stack s stack> .
s back> . s stack> . 5 6 2 s set-stack s stack> . 0 stack get-stack .
\ => <4> 3 1 2 3 2 3 9 6 0

require gforth
#ff . #del . #eof . invalid-char . s" abc" 2 safe/string type s" abc" -1 safe/string type
s" abc" 9 safe/string . drop
\ => 12 127 4 65533 cabc0

require gforth
s" abcb" 'b' scan-back type s" abc" 'x' scan-back . drop s" a,b" ',' $split nosplit? .
2drop 2drop s" a," ',' $split nosplit? . 2drop 2drop s" a" ',' $split nosplit? .
\ => abcb0 0 0 -1

require gforth
create b 5 allot s" abcde" b swap move s" XY" b 5 insert b 5 type b 5 2 delete b 5 type 1 .
\ => XYabcabc 1

require gforth
s" Hello" s" hE" capsstring-prefix? . s" Hello" s" LL" capssearch . type s" Hello" s" x" capssearch . type
\ => -1 -1 llo0 Hello

require gforth
s" éa" xc@+? . type s\" \xFFa" xc@+? . type
\ => 233 a65533 a

require gforth
: t s" --" string-parse type ; t a-b--1 . t rest
\ => a-b1 rest

require gforth
: say ." hello" ; s" o.txt" w/o create-file throw constant f ' say f outfile-execute f close-file throw
s" o.txt" slurp-file type
\ => hello

require gforth
: t 12 . [: ." in" ;] >string-execute type ; ' t >string-execute dup .
type [: ." lost" 5 throw ;] ' >string-execute catch . drop 7 .
\ => 5 12 in5 7

require gforth
$variable v v $init s" abc" v $! s" XYZ" v 2 $over v $. 2 v $!len v $. 'q' 1 v $+!len c! v $. [: 5 .
;] v $exec v $.
\ => abXYZababqabq5

require gforth
variable v s" a,,b" v $! v ',' [: type '|' emit ;] $iter [: 1 . ;] $tmp [: 2 . ;] $tmp type type
\ => a||b|2 1

require gforth
variable v s" f" w/o create-file throw >r s\" a\nb" r@ write-line throw
r> close-file throw s" f" v $slurp-file s" f" v $+slurp-file s" f" r/o open-file throw
v $+slurp v $@len . s" f" r/o open-file throw v $slurp v $.
\ => 12 a b

require gforth
s" world" s" who" replaces s" hi %who%" .substitute . s" %who%%who%%%" $substitute .
type s" 5%" $unescape type
\ => hi world1 2 worldworld%5%%

require gforth
$[]variable a s" x" a $+[]! s" y" 2 a $[]! s" z" 0 a $[]+! a $[]. a $[]# .
5 a $[]@ . . 2 a $[] $. a [: nip . ;] $[]map a $[]free a $[]# . a $[]off
\ => xz y 3 0 0 y2 0 1 0

require gforth
variable a s" f" w/o create-file throw >r s\" a\n\nb" r@ write-line throw
r> close-file throw s" f" a $[]slurp-file a $[]# . s" f" r/o open-file throw
a $[]slurp a $[].
\ => 3 a b

require gforth
s" a/b/c" basename type s" a/b/c" dirname type s" c" dirname . drop s" /a" absolute-file? .
s" ./a" absolute-file? . s" a/b" absolute-file? .
\ => ca/b/0 -1 -1 0

require gforth
: m filename-match . ; s" a.fs" s" *.fs" m s" a.fs" s" ?.f" m s" abcb" s" a*b" m
s" abc" s" a*b" m s" " s" *" m s" ab" s" ??" m s" a" s" ??" m
\ => -1 0 -1 0 -1 -1 0

require gforth
s" a/b" $1FF mkdir-parents . s" a" $1FF =mkdir 0<> . s" a/b" set-dir .
s" f" w/o $1FF +fmode create-file throw close-file throw pad 999 get-dir basename type
pad 1 get-dir . . s" ../.." set-dir . s" a/b/f" file-status nip . s" none" set-dir 0<> .
\ => 0 -1 0 b0 0 0 0 -1
\ needs: unix

require gforth
s" lib" $1FF =mkdir throw s" lib/seven.fs" w/o create-file throw >r s" 7 . \\\" r@ write-line throw
s" 8 ." r@ write-line throw r> close-file throw fpath path+ lib require seven.fs s" seven.fs" file>fpath type
s" lib/seven.fs" included? . s" none" included? .
\ => 7 lib/seven.fs-1 0
\ needs: unix

require gforth
variable p p path= a|b s" ~+" p also-path p .path s" f" w/o create-file throw
close-file throw s" f" p open-path-file . basename type close-file . s" f" p file>path basename type
p clear-path s" none" p open-path-file 0<> .
\ => a b ~+ 0 f0 f-1

require gforth
fpath clear-path fpath path+ a fpath path+ . .fpath
\ => a .

require gforth
s" f" w/o create-file throw >r s\" ab\ncd\nef\ngh" r@ write-line throw
r> close-file throw s" f" r/o open-file throw constant f : t key? . key .
key . key drop infile-id f = . ; ' t f infile-execute f key?-file . infile-id stdin = .
\ => -1 97 98 -1 -1 -1

require gforth
s" f" w/o create-file throw >r s\" a b\nc" r@ write-line throw r> close-file throw
: t parse-name type refill . name type ; s" f" r/o open-file throw ' t execute-parsing-file
\ => a-1 c

require gforth
tib #tib @ source d= . #! 1 .
\ => -1

require gforth
c/l . l/s . 1 block 1024 blank s" 1 +load 1 2 +thru" 1 block swap move update
1 updated? . 2 block dup 1024 blank '7' swap c! update 3 block dup 1024 blank '8' swap c! update
1 load . . . flush 1 updated? . s" blocks.fb" block-included . . .
\ => 64 16 -1 8 7 7 0 8 7 7

require gforth
ntime 1000. ns ntime 2swap d- 1000. d< .
\ => 0

require gforth
s\" a\tb" typewhite 2 -3 at-deltaxy 0 0 at-deltaxy -1 4 at-deltaxy
\ exactly:  \t \e[2C\e[3A\e[1D\e[4B

require gforth
default-color error-color warning-color info-color success-color -status 1 .
\ => 1

require gforth
k1 k-f1 = . k2 k-f2 = . k3 k-f3 = . k4 k-f4 = . k5 k-f5 = . k6 k-f6 = .
k7 k-f7 = . k8 k-f8 = . k9 k-f9 = . k10 k-f10 = . k11 k-f11 = . k12 k-f12 = .
\ => -1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1 -1

require gforth
: t e. space ; 1.5e t 1e20 t 1e-7 t 100e t 0.001e t 123456e t 0.1e t -2.5e t
0e t 1e 3e f/ t 1.25e30 t 1000e t 10000e t 0.01e t 0.0001e t 120000e t
0.00012e t
\ => 1.5e 1e20 1e-7 100e .001e 123456e .1e -2.5e 0e .3333333333333333e 1.25e30 1000e 10000e .01e .0001e 120000e .00012e

require gforth
1e 3e f/ 4 e.p space 12345e 4 e.p space 12345e 2 e.p space 100e 5 e.p space 1e6 5 e.p space 1e5 5 e.p space 0.001234e 3 e.p
\ => .3333e 12345e 1.2e4 100e 1e6 100000e .00123e

require gforth
4 set-precision 1.5e fp. 1500e fp. 0.002e fp. -25e6 fp.
\ => 1.500 1.500k 2.000m -25.00M

require gforth
s" 1,5e0" ',' >float1 . f. s" 1.5e0" ',' >float1 . 0. s"  12x" drop convert c@ emit d.
\ => -1 1.5 0 x12

require gforth
: n c" 12" number d. c" -$1.0" number d. c" x" ['] number catch . drop ; n
\ => 12 -16 -13

require gforth
1 2 3 4 5 6 7 8 9 10 11 .s 2 maxdepth-.s ! .s
\ => <11> 3 4 5 6 7 8 9 10 11 <11> 10 11

require gforth
: t warning" careful" ; 0 t 1 t 2 .
\ => 2

require gforth
: a ; ' a >name .name ' a xt>name id. ' a look . id. ' a >head id. s" if" find-name dup immediate? .
compile-only? . ' a >name immediate? . : b ; latest name>link id. s" a" find-name name>comp execute
\ => a a -1 a a -1 0 0 a

require gforth
cs-wordlist dup set-current >order : a 1 ; : A 2 ; a . A . cs-vocabulary v also v definitions : b 3 ;
: B 4 ; b .
\ => 1 2 3

require gforth
vocabulary v in v : a 1 ; wordlist constant w w in-wordlist variable b [defined] a .
v:a . w wordlist-words also v context @ .voc forth-wordlist .voc
\ => 0 1 b v Forth

require gforth
: fact [ reveal ] dup 1 > if dup 1- fact * then ; 5 fact . : x ; restrict latest compile-only? .
\ => 120 -1

require gforth
: a 1 ; :noname drop 1 postpone literal ; set-optimizer : b 2 ; opt: drop 2 postpone literal ; : t a b ; t . .
\ => 2 1

require gforth
: a 1 . ; compsem: 2 . ; a : t a ; : b 3 . ; intsem: 4 . ; b : u b ; : c 5 .
; :noname 6 . ; set-compsem c : v c ; :noname 7 . ; :noname 8 . ; interpret/compile: d d : w d ;
\ => 1 2 4 3 5 6 7 8

require gforth
inline: twice ]] dup + [[ ;inline : t twice ; 4 t . 5 twice . : a 1 2 + ;
: b 2 3 + ; : c a ; ' b ' a replace-word c .
\ => 8 10 5

require gforth
forward odd? forward none : even? dup if 1- odd? else drop true then ;
: odd? dup if 1- even? then ; 7 even? . 8 even? .
\ => 0 -1

require gforth
defer d :is d 1 . ; d : t preserve d ; [: 2 . ;] is d t d [: 3 . ;] ' d ' d wrap-xt d : u [is] d ;
' cr u action-of d ' cr = .
\ => 1 1 3 1 -1

require gforth
' noop is bootmessage bootmessage 'cold version-string drop 5 type s" gforth" environment? .
drop 11 type s" floored" environment? . .
\ => 0.7.9-1 000.007.009-1 -1

require gforth
5 constant c ' c >body @ . 6 ' c >body ! c . 1 2 2constant d ' d >body 2@ .
. d . . 1e fconstant f ' f >body f@ f. -1 1 rshift aconstant big ' big >body @ big = .
' bl >body @ .
\ => 5 6 2 1 2 1 1. -1 32

require gforth
variable v ' v >body v = . create c ' c >body c = . 7 value w ' w >body @ .
: colon 5 ; ' colon >body c@ drop ' dup >body c@ drop
\ => -1 -1 7

require gforth
0 value v 5 is v v . 1 constant c 2 to c c . 3 avalue a a . avariable b b ?
\ => 5 2 3 0

require gforth
: const constant does> @ 1+ ; 5 const six six . : var variable does> 7 swap !
; var v v ' v >body ? create a 8 , ' @ set-does> a . create b 9 , [: ?
;] set-does> b
\ => 6 7 8 9

require gforth
auser a uvalue v udefer d 3 to v v . ' cr is d d 2 cells uallot up@ + 7 over ! @ . user' a up@ + a = .
\ => 3 7 -1

require gforth
begin-structure a cfield: x wfield: w lfield: l xfield: q end-structure a extend-structure b cfield: y end-structure 0 w .
0 l . 0 q . 0 y . b .
\ => 2 4 8 16 17

require gforth
0 value: a cvalue: b scvalue: c wvalue: d swvalue: e lvalue: f slvalue: g constant size create s size allot : t 1 s to a 2 s +to a -1 s to b -1 s to c -1 s to d -1 s to e 5 s to f -1 s to g 1 s +to d 2 s +to g ;
t s a . s b . s c . s d . s e . s f . s g . 7 s to a s a .
\ => 3 255 -1 0 -1 5 1 7

require gforth
0 2value: a fvalue: b dfvalue: c sfvalue: d $value: e defer: f constant size create s size allot s size erase 1. s to a 2. s +to a 1e s to b 2e s to c 3e s to d 1e s +to d s" x" s to e s" y" s +to e ' cr s is f s a d.
s b f. s c f. s d f. s e type s f s action-of f ' cr = .
\ => 3 1. 2. 4. xy -1

require gforth
addressable: 5 value v addr v ? : t addr v ? 7 { a } addr a ? ; t
\ => 5 5 7

require gforth
: a [ 5 lit, 6. 2lit, 1.5e flit, s" x" slit, ] [ 7 ] aliteral [noop] ; a . type f. d. .
\ => 7 x1.5 6 5

require gforth
: a [ comp' dup execute ] ; 1 a . . : b [comp'] + execute ; immediate : c b ;
1 2 c . : d [ comp' if postpone, ] ; immediate : e d 1 . then ; 1 e 0 e
\ => 1 1 3 1

require gforth
: t ['] . execute-exit 2 . ; 1 t : u 3 fast-throw ; ' u catch-nobt .
\ => 1 3

require gforth
: t 1 scope { a } a . endscope once 2 . then exit unreachable ; t t
\ => 1 2 1

require gforth
: t 3 [n:l 1+ . ;] execute 4. [d:l d. ;] execute 5e [f:l f. ;] execute
6 [n:h . ;] dup execute free-closure 7. [d:h d. ;] execute 8e [f:h f. ;] execute
9 [{: a :}l a . ;] execute 10 [{: a :}h a . ;] execute ; t
\ => 4 4 5. 6 7 8. 9 10

require gforth
: t 0 3 -[do i . -1 +loop 3 2 -[do i . -1 +loop 1 2 u-[do i . -1 +loop 3 0 do delta-i . loop ; t
\ => 3 2 1 0 2 1 3 2 1

require gforth
: t 5 { n } 100 3 8 array>mem mem+do i . 2 0 do n . loop loop 100 24 8 mem-do i .
loop 100 0 8 mem-do i . loop 100 0 8 mem+do i . loop n . ; t
\ => 100 5 5 108 5 5 116 5 5 116 108 100 5

require gforth
2 [for] [i] . [next] 2 0 [?do] int-[i] . [loop] 0 0 [?do] 1 0 [do] 9 . [loop] [loop] 7 .
\ => 2 1 0 0 1 7

require gforth
0 [begin] dup . 1+ dup 2 = [until]
[begin] dup 4 < [while]
1+ dup .
[repeat] .
\ => 0 1 3 4 4

require gforth
:noname s" 0 [begin] 1+ dup . dup 3 = throw [again]" evaluate ; catch .
\ => 1 2 3 -1

require gforth
1_000 . 1.000.0 d. `dup ' dup = . ``dup id. 5 value v 6 ->v 2 +>v v . defer d ' cr =>d @>d ' cr = .
create c <c> c = .
\ => 1000 10000 -1 dup 8 -1 -1

require gforth
5 value v : t 1_0 ->v 1.0.0 `dup ${NO_SUCH_NAME} nip forth:+ ; t ' dup = . d. v .
\ => -1 100 10

require gforth
1 64 lshift . 1 65 lshift . -1 64 rshift . -8 65 arshift . 0 free .
\ => 1 2 -1 -4 0

require gforth
s" exit 3" system $? .
\ => 768
\ needs: unix

require gforth
: w bl word dup c@ 1+ allot ; w one w two swap count type space count type
\ => one two

require gforth
: x postpone 1.5e postpone 7 postpone 8. postpone "ab" postpone type ; immediate : y x ; y d. . f.
\ => ab8 7 1.5

require gforth
also root [defined] dup . previous also environment max-char . previous
\ => -1 255

require gforth
pad 9 expect span ? pad 9 2 edit-line . key-ior . pad 9 accept .
\ input: ab\ncd\nefg\n
\ => 2 ab4 101 2

require gforth
k-enter . k-backspace . k-tab . +status  1 2 ...  2drop : t assume-live ; s" f" w/o create-file throw flush-file .
\ => 13 127 9 <2> 1 2 0

require gforth
: a 1 ; ' a xt-see s" a" find-name name-see simple-see a
\ => \ case.fs:2 : a 1 ; \ case.fs:2 : a 1 ; \ case.fs:2 : a 1 ;

require gforth
vocabulary v also v context @ dup +order order cr -order order  [: vlist ;] $tmp s" vlist" search . 2drop
\ => v Forth Forth Forth Forth Forth Forth -1

require gforth
forward a forward b : b ; .unresolved a
\ => a
\ error: this forward reference has no definition yet

require gforth
: t input-error-data type . .error-line ; t
\ => case.fs2 : t input-error-data type . .error-line ; >>>t<<<

require gforth
s" ab" [: dump ;] $tmp 14 /string type  0 leave-sp !  fpath= a|b fpath+ c .fpath  noname create latest name>string . drop
\ => 61 62 - ab a b c 0

require gforth
!!fixme!!
\ error: this code is unfinished

require gforth
variable v v sp!
\ error: must point into its own stack

require gforth
sp0 @ 1+ sp!
\ error: must point into its own stack

require gforth
1 2 sp@ 2 cells pad 2 cells compare
\ error: several cells of a stack|`move`

require gforth
sp0 @ pad 100 move
\ error: invalid address

require gforth
: t lp@ ;
\ error: undefined word `lp@`|qwc leaves out|`w^`

require gforth
1_0x
\ error: undefined word `1_0x`

sp@
\ error: `sp@` needs `require gforth`

require objects.fs
\ error: file not found|`-I`

require unix/socket.fs
\ error: file not found|`-I`

marker m  require gforth  m  : t 2 0 do 1_0 loop ;
\ error: undefined word `1_0`

require test/ttester.fs  T{ 1 2 + -> 3 }T  require test/tester.fs  { 1 -> 1 }  7 .
\ => 7

require gforth
0 0 +thru
\ error: invalid block

require gforth
0 [begin] 1+ dup . dup 3 = [if] bye [then] [again]
\ => 1 2 3

require gforth
1 . \\\ 2 .
3 .
\ => 1

require gforth
bootmessage 1 .
\ => 1
