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
: hold ( c -- ) t2 @ 1-  dup t0 < if (e-picture) throw then  dup t2 ! c! ;
\ Start a picture of n, noting its sign.
: <# ( n -- u ) t1 t2 !  dup 0< t3 !  abs ;
\ Put a digit before the picture.
: #n ( digit -- ) dup 9 > [ 'A' '9' - 1- ] literal * + '0' + hold ;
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
: .s ( -- )
    '(' emit  (sp) @ 1- cells stk + >r  stk
    begin  space  dup r@ u< if0 drop rdrop ')' emit exit then  cell+ dup @ (.)  again ;

\ Print the name in a dictionary entry.
: .word ( entry -- ) (name-offset) + dup 1+ swap c@ type ;

16 const t4                             \ the bytes in a line of a dump
: t5 ( u digits -- )                    \ prints so many hex digits, the higher ones first
    -if0 2drop exit then
    over 4 rshift swap 1- t5  15 and dup 10 < if '0' else 'A' 10 - then + emit ;
: t6 ( -- n ) y@ t4 min ;               \ how many of the y bytes at x this line has
: t7 ( -- ) t6 for  space x@ i + c@ 2 t5  next  t4 t6 - 3 * spaces ;
: t8 ( -- ) t6 for  x@ i + c@  dup 32 '~' btwi if emit else drop '.' emit then  next ;

\ Print n bytes in hex and as text.
: dump ( a n -- )
    +L2  y@ 0> if begin
        x@ 8 t5 space  t7  2 spaces t8 cr
        x@ t4 + x!  y@ t4 - y!
    y@ 0> while then -L ;
