\ The family's side of the bundled libraries.

require loops  : a begin dup if dup . 1- repeat drop ; 0 a 2 a          \ => 2 1
require heap  8 allocate . 16 resize . pad over 4 move free .           \ => 0 0 0
require strings  z" ab" s-span type space : b s" cd" ; b type space 1 2 3 4 2swap . . . . \ => ab cd 2 1 4 3

require floats  fvariable v  : a 1.5e v f! v f@ pi f* ; a f. 1e 3e f/ fs. \ => 4.71238898038469 3.33333333333333E-1
1e 2e f< . 2e fconstant c c fsqrt 2e .5e f** 0e f~ .                    \ => 1 1

require floats  1e fstk 8 + f@ f.                                       \ => 1.

marker require random forget require random 1 random .                  \ => 0

1.5e
\ error: needs `require floats`

map-new
\ error: needs `require map`

require tester  require floats  testing the words of the tester
T{ 1 2 + -> 3 }T  set-near T{ 1e -> 1.0000000000001e }T  set-exact T{ 1e -> 1e }T  1 . \ => 1

require floats  1e 1e f<= .  2e 1e f<= .                                \ => 1 0

require floats  -7 s>f 2 s>f f/ f>d . .                 \ => -1 -3

require gforth
\ error: this library is for standard Forth
