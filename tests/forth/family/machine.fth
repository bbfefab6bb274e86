\ The structures that boot files and programs reach into.

10 20 30 (sp) @ .  stk cell + @ .       \ => 4 10
99 stk 2 cells + ! .s  0 (sp) ! space depth .   \ => ( 10 99 30 ) 0
: a 5 >r rstk (rsp) @ cells + @ . rdrop ; a     \ => 5
: stop 2 lstk (lsp) @ 1- cells + ! ;  : b 100 for i . stop next ; b     \ => 0 1
: c 9 for i 2 = if -3 (lsp) +! exit then i . next ; c (lsp) ?           \ => 0 1 0
+L 1 x! 2 y!  tstk (tsp) @ cells + dup ? cell + ?  (tsp) ?              \ => 1 2 3

mem-sz .  dict-end mem - .              \ => 67108864 67108864
: a ;  (h) @ here = .  (l) @ last = .   \ => 1 1
base ?  output-fp ?  state @ 1 = .      \ => 10 0 0
7 5 code!  5 ->code ?                   \ => 7

: hello ;
last cell + c@ cell - .  last cell + 2 + c@ .  last cell + 3 + ztype space      \ => 12 5 hello
immediate last cell + 1+ c@ .  last @ here 1- = .                               \ => 128 1

\ The dictionary in memory is the truth.
: a 1 ; last : a 2 ; a .  (l) ! a .     \ => 2 1
: old 3 ; : new 4 ; : newer ;
'm' find old cell + 3 + c!  mld .  find old .           \ => 3 0
z" mld" find new cell + 3 + 3 cmove  mld .              \ => 4
find a @ find newer !  newer .                          \ => 1

\ Code is memory, even while it runs.
: a 6 3 + ; a .  ' * ' a 2 + code! a .  \ => 9 18
here : d 1 ; d .  (h) ! : e 2 ; d .     \ => 1 2
: f 5 ['] dup [ here 6 + ] literal code! drop + . ; f      \ => 10

\ The return stack is data.
: skip r> drop ;  : a 1 . skip 2 . ;  : b a 3 . ; b     \ => 1 3
: jump >r ;  ' b jump                                   \ => 1 3
skip 4 .                                                \ => 4
: yield r> r> swap >r >r ;  : ping 5 . yield 7 . ;  : pong ping 6 . yield 8 . ; pong    \ => 5 6 7 8
1 3 ' lshift jump .                                     \ => 8

: down -if 1- down exit then ;  1000000 down .          \ => 0
: sum -if dup 1- sum + then ;  16384 sum .              \ => 134225920
: frames -if +L 1- frames then ;  16384 frames .        \ => 0
: loops -if 1 for 1- loops next then ;  16384 loops .   \ => 0

\ only: qwc/64 fwc/64
here : a 5 ; code@ $7FF8000000000005 = .                \ => 1
here : b $7FFFFFFFFFFFF ; here swap - .                 \ => 2
here : c $8000000000000 ; dup code@ . here swap - .     \ => 1 3
' min . ' system .                                      \ => 39 63

\ only: qwc/32 fwc/32 dwc/32
here : a 5 ; code@ $40000005 = .  here : b $40000000 ; code@ .  \ => 1 1

\ only: qwc62/64 cf/64
here : a 5 ; code@ $E000000000000005 = .                \ => 1

\ only: qwc62/32 cf/32
here : a 5 ; code@ $E0000005 = .  here : b $20000000 ; code@ .  \ => 1 1
