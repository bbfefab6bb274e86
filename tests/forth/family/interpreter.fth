\ The text interpreter.

$ff . %101 . 'A' . #-12 . $-10 .        \ => 255 5 65 -12 -16
hex -ff . #255 . decimal  binary 101 decimal .  \ => -FF FF 5
: add 1 ; hex add decimal .             \ => 2781
: Twice DUP + ; 4 tWICE .               \ => 8
: größe ." é→" ; größe                  \ => é→

1 ( two (2) words ) .                   \ => 1
( one
two ) : a
3 . ." x
y " ; a                                 \ => 3 x y
:
  b 4 . ; b                             \ => 4
: c 5 . : d 6 . ; c d                   \ => 5 6 6
: next-char >in @ 1+ c@ 2 >in +! ; next-char Q .        \ => 81

last : t0 1 ; last = .                  \ => 1
: a t0 ; : t0 2 ; a . t0 .              \ => 1 2
: T0 3 ; t0 . T0 .                      \ => 2 3

: d dup + ; inline  here : q d d ; here swap - .  3 q .                 \ => 5 12
add-word zero 1 , 0 , 0 , inline  : a zero 5 ; a . .                    \ => 5 0
: sign 0< if -1 exit then 1 ; inline  : b sign 10 * ; -3 b . 3 b .      \ => -10 10
: now 7 . ; immediate  : c now ;                                        \ => 7
: e [ 2 3 + ] literal compiling? ; e . .                                \ => 0 5

\ Control structures outside a definition leave no code.
here 2 for
  2 for j . i . next
next here = .                           \ => 0 0 0 1 1 0 1 1 1
5 3 > if 1 . else 2 . then  0 if 3 . then       \ => 1
3 begin dup . 1- -while drop            \ => 3 2 1
here 3 for i , next here over - . 2 + code@ .   \ => 3 2
2 for z" 2 for i . next" outer next     \ => 0 1 0 1
vhere 1 if ." s " then vhere = .        \ => s 1
here [[ 2 for i . next ]] here = .      \ => 0 1 1
: a [ 2 for 1 (literal) next ] + ; a .  \ => 2

\ Control words of one's own mix with the built-in ones.
: endif here swap code! ; immediate
: unless (jmpnz) , here 0 , ; immediate
: a dup if 1 . endif unless 2 . then ; 1 a 0 a  \ => 1 2
1 if 3 . endif                                  \ => 3
: loop ['] next , ; immediate  : b 2 for i . loop ; b   \ => 0 1
: ;; (exit) , 0 state ! ; immediate  : c 4 . ;; c       \ => 4

: a z" 1 ." outer 2 . ;  : b a 3 . ; b                  \ => 1 2 3
z" : c 4" outer . ; c                                   \ => 4
: nest -if 1- z" nest" outer then ;  256 nest .         \ => 0
z" 5 ." >in ! 6 .                                       \ => 5

1 . 999 state ! 2 .                     \ => 1

1 . bye 2 .                             \ => 1

\ only: dwc/32
pad z"  sq dup * ;  not : code  7 sq ." s-cpy
2 over c!  4 over 11 + c!  3 over 23 + c!  outer state ?        \ => 49 3
0 state ! 1 2 + .                                               \ => 3
: 5 6 ; find 5 0> .                                             \ => 1

\ A transient word takes flags, and can call itself.
: a ;  : t0 -if 1- recurse 2 + then ;  3 t0 .           \ => 6
: t1 7 . ; immediate  : b t1 a ;  find a cell + 1+ c@ . \ => 7 0

z" echo : a 1 > lib" system  include lib ;
\ error: lib:1:1|`a`

: one ( -- n ) 1 ;  unchecked  one .            \ => 1
