\ Double numbers.

5. 7. d+ d.  5. 7. d- d.  5. -7 m+ d.  5. dnegate dabs d.  #-1.5 d.     \ => 12 -2 -2 5 -15
-1 0 1. d+ . .  -3. d2* d.  -3. d2/ d.  7. d>s .  7. ud.                \ => 1 0 -6 -2 7 7
0. d0= . -1. d0< . 1. 1. d= . 1. 1. d<> . -1. 1. d< . -1. 1. d> . -1. 1. du< .  \ => -1 -1 -1 0 -1 0 0
1. 2. dmax d. 1. 2. dmin d.  -100. 7 11 m*/ d.  7. 2 ud/mod d. .        \ => 2 1 -63 3 1
1. 2constant one  2variable v  one v 2! v 2@ d.                         \ => 1
2. 2value w  : a [ 3. ] 2literal to w ; w d. a w 3 d.r                  \ => 2 3

\ only: forth2012/64
-1 -1 um* ud.                           \ => 340282366920938463426481119284349108225

: both ( d n -- ) third third third sm/rem . . fm/mod . . ;
7. 2 both  -7. 2 both  7. -2 both  -7. -2 both  -6. 2 both      \ => 3 1 3 1 -3 -1 -4 1 -3 1 -4 -1 3 -1 3 -1 -3 0 -3 0
: wide ( n1 n2 -- ) >r 2000000000 m* 1 m+ r> both ;
2000000000 2000000000 wide  -2000000000 2000000000 wide         \ => 2000000000 1 2000000000 1 -1999999999 -1999999999 -2000000000 1
0 1 1 ' sm/rem catch .  0 1 2 ' fm/mod catch .  0 1 0 ' fm/mod catch .  \ => -11 -11 -10
