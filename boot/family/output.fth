\ Output, and numbers as text.

\ Start a new line.
: cr ( -- ) 10 emit ;
\ Print a tab.
: tab ( -- ) 9 emit ;
\ Print a blank.
: space ( -- ) 32 emit ;
\ Print n blanks.
: spaces ( n -- ) dup 0> if for space next exit then drop ;

\ Read and print numbers in base 10.
: decimal ( -- ) #10 base ! ;
\ Read and print numbers in base 16.
: hex ( -- ) #16 base ! ;
\ Read and print numbers in base 2.
: binary ( -- ) #2 base ! ;

256 var t0   cell var t1                \ the picture, which grows down from its final 0
variable t2   t1 t2 !   0 t1 c!         \ its first character
variable t3                             \ is the number negative?

\ Put a character before the picture.
: hold ( c -- ) t2 @ 1-  dup t0 < if -17 throw then  dup t2 ! c! ;
\ Start a picture of n, noting its sign.
: <# ( n -- u ) t1 t2 !  dup 0< t3 !  abs ;
\ Put a digit before the picture.
: #n ( digit -- ) dup 9 > 7 * + '0' + hold ;
\ Put a dot before the picture.
: #. ( -- ) '.' hold ;
\ Move the last digit of u into the picture.
: # ( u -- u ) base @ /mod abs swap abs #n ;
\ Move all the digits of u into the picture.
: #s ( u -- 0 ) begin # -while ;
\ Add the sign, and give the picture.
: #> ( u -- str ) drop  t3 @ if '-' hold then  t2 @ ;

\ Print a number.
: (.) ( n -- ) <# #s #> ztype ;
\ Print a number and a blank.
: . ( n -- ) (.) space ;
\ Print the cell at an address.
: ? ( a -- ) @ . ;
\ Print the stack, bottom first.
: .s ( -- ) '(' emit space  depth ?dup if for i 1+ cells stk + ? next then  ')' emit ;
\ Print the name in a dictionary entry.
: .word ( entry -- ) cell + 3 + ztype ;

: t4 ( u digits -- )                    \ prints so many hex digits
    +L2  y@ for
        x@ y@ i - 1- 4 * rshift 15 and  dup 9 > 7 * + '0' + emit
    next -L ;
: t5 ( a n -- )                         \ prints a line of a dump
    +L2  x@ 8 t4 space
    16 for  space  i y@ < if x@ i + c@ 2 t4 else 2 spaces then  next  2 spaces
    y@ for  c@x+ dup 32 126 btwi if0 drop '.' then emit  next  cr -L ;

\ Print n bytes in hex and as text.
: dump ( a n -- )
    dup 0> if0 2drop exit then
    2dup 16 min t5  16 - swap 16 + swap dump ;
