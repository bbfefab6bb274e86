\ Output and number formatting.

\ The character that ends a line.
10 const (ascii-newline) ( -- char )
\ The tab character.
9 const (ascii-tab) ( -- char )
\ The blank, which is the first printable character.
32 const (ascii-blank) ( -- char )

\ Start a new line.
: cr ( -- ) (ascii-newline) emit ;
\ Print a tab.
: tab ( -- ) (ascii-tab) emit ;
\ Print a blank.
: space ( -- ) (ascii-blank) emit ;
\ The most spaces that `spaces` prints at once.
64 const (#blanks) ( -- n )
\ That many spaces.
(#blanks) var (blanks) ( -- addr )   (blanks) (#blanks) (ascii-blank) fill
\ Print n blanks, or nothing if n is not positive.
: spaces ( n -- )
    dup 0> if0 drop exit then
    (blanks) over (#blanks) min type  (#blanks) - spaces ;

\ Read and print numbers in base 10.
: decimal ( -- ) #10 base ! ;
\ Read and print numbers in base 16.
: hex ( -- ) #16 base ! ;
\ Read and print numbers in base 2.
: binary ( -- ) #2 base ! ;

\ A number is formatted as a "picture": a string that is built from right to left, starting with the last digit.
\ The library `tasks` gives each task its own picture, and relies on the order and sizes of the next four variables.

\ The start of the buffer that holds the picture.
256 var (picture-buffer) ( -- addr )
\ The end of the picture's buffer, which holds the string's final 0.
cell var (picture-end) ( -- addr )
\ Holds the address of the picture's first character.
variable (picture-start) ( -- addr )
\ Holds true if the number in the picture is negative.
variable (picture-sign) ( -- addr )
(picture-end) (picture-start) !   0 (picture-end) c!

\ Add a character to the front of the picture, which is the text that `<#` started.
: hold ( char -- )
    (picture-start) @ 1-                                ( char addr )
    dup (picture-buffer) < if (e-picture) throw then
    dup (picture-start) ! c! ;
\ Start formatting n as a picture, a string built from right to left. Save the sign, and return the absolute value.
: <# ( n -- u ) (picture-end) (picture-start) !  dup 0< (picture-sign) !  abs ;
\ The number of characters between `9` and `A`, which digits above 9 must skip.
'A' '9' - 1- const (letter-gap) ( -- n )
\ Add the character for a digit's value to the front of the picture.
: #n ( digit -- ) dup 9 > (letter-gap) * + '0' + hold ;
\ Add a dot to the front of the picture.
: #. ( -- ) '.' hold ;
\ Add the last digit of u1 to the front of the picture, and return u1 divided by the base.
: # ( u1 -- u2 ) base @ /mod abs swap abs #n ;          \ The most negative number is still negative after `<#`.
\ Add all the digits of u to the front of the picture. There is always at least one.
: #s ( u -- 0 ) begin # -while ;
\ Finish the picture, adding a minus sign if needed. The string is valid until the next number is formatted.
: #> ( u -- str ) drop  (picture-sign) @ if '-' hold then  (picture-start) @ ;

\ Print a number, with no blank after it.
: (.) ( n -- ) <# #s #> ztype ;
\ Print a number and a blank.
: . ( n -- ) (.) space ;
\ Print the number stored at an address, and a blank.
: ? ( addr -- ) @ . ;
\ Print the stack, bottom first, without changing it.
: .s ( -- )
    '(' emit  (sp) @ 1- cells stk + >r                  ( R: top-slot )
    stk begin                                           ( slot )    \ The bottom cell is in the slot after `stk`.
        space  dup r@ u< if0 drop rdrop ')' emit exit then
        cell+ dup @ (.)
    again ;

\ Print the name of a dictionary entry.
: .word ( entry -- ) (name-offset) + dup 1+ swap c@ type ;      \ A name is a length byte and then the characters.

\ While `dump` runs, the local x is the address of the current line, and y is the number of bytes that remain.

\ The number of bytes in a full line of a dump.
16 const (dump-width) ( -- n )
\ Print the last n hex digits of u, whatever the base.
: (.hex-digits) ( u n -- )
    -if0 2drop exit then
    over 4 rshift swap 1- (.hex-digits)                 ( u )       \ The higher digits are printed first.
    $F and  dup 10 < if '0' else 'A' 10 - then + emit ;
\ Return the number of bytes in the current line of a dump.
: (dump-count) ( -- n ) y@ (dump-width) min ;
\ Print the current line of a dump in hex, three columns for each byte, padded to the width of a full line.
: (dump-hex) ( -- )
    (dump-count) for  space x@ i + c@ 2 (.hex-digits)  next
    (dump-width) (dump-count) - 3 * spaces ;
\ Print the current line of a dump as text, with a dot for each byte that is not printable ASCII.
: (dump-text) ( -- )
    (dump-count) for  x@ i + c@  dup (ascii-blank) '~' btwi if emit else drop '.' emit then  next ;

\ Print n bytes of memory in hex and as text.
: dump ( addr n -- )
    +L2  y@ 0> if begin
        x@ 8 (.hex-digits) space  (dump-hex)  2 spaces (dump-text) cr
        x@ (dump-width) + x!  y@ (dump-width) - y!
    y@ 0> while then -L ;
