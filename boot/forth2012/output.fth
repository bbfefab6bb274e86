\ Output, and numbers as text.

\ Start a new line.
: cr ( -- ) 10 emit ;
\ Print a blank.
: space ( -- ) bl emit ;
\ Print n blanks.
: spaces ( n -- ) 0 max 0 ?do space loop ;
\ The text up to the next quote, for a built-in word: it takes the place of none of the program's strings.
: (message) ( -- a n | )
    '"' parse  state @ if
        (here) (scratch) >= if (passing) postpone 2literal else postpone sliteral then
    then ;
\ Print the text up to the next quote.
: ." ( -- ) (message) state @ if postpone type else type then ; immediate
\ Print the text up to the next right parenthesis, at once.
: .( ( -- ) ')' parse type ; immediate
\ Throw -2 with a message if f is not 0.
: (abort") ( f a n -- ) rot if (abort) (e-abort") throw then 2drop ;
\ If f is not 0, fail with the text up to the next quote.
: abort" ( f -- ) (message) state @ if postpone (abort") exit then (abort") ; immediate

\ Read and print numbers in base 10.
: decimal ( -- ) #10 base ! ;
\ Read and print numbers in base 16.
: hex ( -- ) #16 base ! ;

\ The most characters in a picture.
256 constant (/picture) ( -- n )
\ The end of the picture.
(/picture) allot here constant (picture) ( -- a )
\ Holds the address of the picture's first character.
variable (held) ( -- a )

\ Start a picture.
: <# ( -- ) (picture) (held) ! ;
\ Put a character before the picture.
: hold ( c -- ) (held) @ 1-  dup [ (picture) (/picture) - ] literal < (e-picture) and throw  dup (held) ! c! ;
\ Put a string before the picture.
: holds ( a n -- ) begin dup while 1- 2dup + c@ hold repeat 2drop ;
\ Put a minus before the picture if n is negative.
: sign ( n -- ) 0< if '-' hold then ;
\ Move the last digit of a double into the picture.
: # ( ud -- ud ) base @ ud/mod rot  dup 9 > [ 'A' '9' - 1- ] literal and + '0' + hold ;
\ Move all the digits of a double into the picture.
: #s ( ud -- 0 0 ) begin # 2dup d0= until ;
\ Give the picture.
: #> ( ud -- a n ) 2drop (held) @ (picture) over - ;
<#

\ The digits and sign of a double.
: (d.) ( d -- a n ) tuck dabs <# #s rot sign #> ;
\ Print a double, right-aligned in a field.
: d.r ( d width -- ) >r (d.) r> over - spaces type ;
\ Print a number, right-aligned in a field.
: .r ( n width -- ) >r s>d r> d.r ;
\ Print an unsigned number, right-aligned in a field.
: u.r ( u width -- ) 0 swap d.r ;
\ Print a double and a blank.
: d. ( d -- ) (d.) type space ;
\ Print an unsigned double and a blank.
: ud. ( ud -- ) <# #s #> type space ;
\ Print a number and a blank.
: . ( n -- ) s>d d. ;
\ Print an unsigned number and a blank.
: u. ( u -- ) 0 d. ;
