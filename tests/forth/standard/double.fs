\ Double numbers.

5. 7. d+ d.  5. 7. d- d.  5. -7 m+ d.  5. dnegate dabs d.  #-1.5 d.     \ => 12 -2 -2 5 -15
-1 0 1. d+ . .  -3. d2* d.  -3. d2/ d.  7. d>s .  7. ud.                \ => 1 0 -6 -2 7 7
0. d0= . -1. d0< . 1. 1. d= . 1. 1. d<> . -1. 1. d< . -1. 1. d> . -1. 1. du< .  \ => -1 -1 -1 0 -1 0 0
1. 2. dmax d. 1. 2. dmin d.  -100. 7 11 m*/ d.  7. 2 ud/mod d. .        \ => 2 1 -63 3 1
1. 2constant one  2variable v  one v 2! v 2@ d.                         \ => 1
2. 2value w  : a [ 3. ] 2literal to w ; w d. a w 3 d.r                  \ => 2 3

\ only: forth2012/64
-1 -1 um* ud.                           \ => 340282366920938463426481119284349108225
