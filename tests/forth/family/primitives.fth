\ The primitives. Those that a dialect lacks come from its boot file, and must act the same.

1 2 dup . . .                           \ => 2 2 1
1 2 drop .                              \ => 1
1 2 swap . .                            \ => 1 2
1 2 over . . .                          \ => 1 2 1
: a 7 >r r@ r> + ; a .                  \ => 14
: b 1 . exit 2 . ; b                    \ => 1

6 7 * .  6 7 + .  6 7 - .               \ => 42 13 -1
7 2 /mod . .  -7 2 /mod . .             \ => 3 1 -3 -1
7 -2 /mod . .  7 -1 /mod . .            \ => -3 1 -7 0
5 1+ .  5 1- .                          \ => 6 4
1 2 < . 2 1 < . -1 1 < .                \ => 1 0 1
2 2 = . 2 3 = .  2 1 > . 1 1 > .        \ => 1 0 1 0
0 0= . 5 0= .                           \ => 1 0
-3 2 min . -3 2 max .                   \ => -3 2
12 10 and . 12 10 or . 12 10 xor .      \ => 8 14 6
-1 1 rshift 1+ 0< .                     \ => 1

32 var b
$1234 b ! b @ .  b c@ .                 \ => 4660 52
$1FF b c! b c@ .  b @ .                 \ => 255 4863
-5 b 3 + !  2 b 3 + +!  b 3 + @ .       \ => -3
z" abcdef" b 7 cmove  b s-len .         \ => 6
b b 1+ 4 cmove b ztype space            \ => aabcdf
b 2 + b 3 cmove b ztype space           \ => bcdcdf
0 0 0 cmove  $141 emit                  \ => A

1 x! 2 y! 3 z!  x@ . y@ . z@ .          \ => 1 2 3
+L x@ . y@ . z@ .                       \ => 0 0 0
x@+ . y@+ . z@+ . x@ y@ z@ + + .        \ => 0 0 0 3
-L x@ .  -L -L z@ .                     \ => 1 3

: a 3 for i . next ; a                  \ => 0 1 2
: b 0 for 7 . next -4 for 8 . next ; b  \ => 7 8

\ lit and the five jumps, compiled by hand.
add-word a (lit) , -9 , (exit) ,  a .   \ => -9
: test ( op -- ) add-word , here 4 + , (lit) , 1 , (exit) , (lit) , 2 , (exit) , ;
(jmp) test j0  j0 .                     \ => 2
(jmpz) test j1  0 j1 . 5 j1 .           \ => 2 1
(jmpnz) test j2  0 j2 . 5 j2 .          \ => 1 2
(njmpz) test j3  0 j3 . . 5 j3 . .      \ => 2 0 1 5
(njmpnz) test j4  0 j4 . . 5 j4 . .     \ => 1 0 2 5
add-word say (ztype) , (exit) ,  z" hi" say     \ => hi

find dup .word space  find nothing .    \ => dup 0
z" 1 2 + ." outer 4 .                   \ => 3 4
timer 3 ms timer swap - 3000 >= .       \ => 1
-5 ms  key? . key .                     \ => 1 -1
z" exit 3" system $? .                  \ => 3
version .                               \ => 20260224

16 var b
z" f" z" w" fopen x!  z" hello" 5 x@ fwrite .  x@ fclose        \ => 5
z" f" z" ab" fopen x!  z" !" 1 x@ fwrite .  x@ fclose           \ => 1
z" f" z" r+" fopen x!  b 2 x@ fread .  z" L" 1 x@ fwrite .      \ => 2 1
b 9 x@ fread .  x@ fclose                                       \ => 3
z" f" z" r" fopen x!  b 15 x@ fread .  b ztype space            \ => 6 heLlo!
z" f" z" wx" fopen .  z" f" z" q" fopen .  z" ." z" r" fopen .  \ => 0 0 0
