\ Output, and numbers as text.

\ Start a new line.
: cr ( -- ) #lf emit ;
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
\ Like `."`, with backslash escapes.
: .\" ( -- ) (escaped-text) drop state @ if postpone sliteral postpone type else type then ; immediate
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
\ The room for pictures inside each other.
(/picture) 4 * constant (/pictures) ( -- n )
\ The end of that room.
(/pictures) allot here constant (picture) ( -- a )
\ Holds the address of the innermost picture's first character.
variable (held) ( -- a )
\ Holds the address of its end.
variable (hold-end) ( -- a )

\ Start a picture, and drop all others.
: <# ( -- ) (picture) dup (held) ! (hold-end) ! ;
\ Make room for n bytes before the picture.
: (hold) ( n -- a )
    (held) @ swap -  dup (hold-end) @ (/picture) -  [ (picture) (/pictures) - ] literal max <
    if <# (e-picture) throw then  dup (held) ! ;
\ Start a picture inside another, to be ended by `#>>`.
: <<# ( -- ) (hold-end) @  (held) @ (hold-end) !  cell (hold) dup (hold-end) !  ! ;
\ Go back to the picture around this one.
: #>> ( -- ) (hold-end) @ dup (picture) = if (held) ! exit then  @+ (hold-end) ! (held) ! ;
\ Put a character before the picture.
: hold ( c -- ) 1 (hold) c! ;
\ Put a string before the picture.
: holds ( a n -- ) begin dup while 1- 2dup + c@ hold repeat 2drop ;
\ Put a minus before the picture if n is negative.
: sign ( n -- ) 0< if '-' hold then ;
\ Move the last digit of a double into the picture.
: # ( ud -- ud ) base @ ud/mod rot  dup 9 > [ 'A' '9' - 1- ] literal and + '0' + hold ;
\ Move all the digits of a double into the picture.
: #s ( ud -- 0 0 ) begin # 2dup d0= until ;
\ Give the picture.
: #> ( ud -- a n ) 2drop (held) @ (hold-end) @ over - ;
<#

\ The digits and sign of a double.
: (d.) ( d -- a n ) tuck dabs <<# #s rot sign #> #>> ;
\ Print a double, right-aligned in a field.
: d.r ( d width -- ) >r (d.) r> over - spaces type ;
\ Print an unsigned double, right-aligned in a field.
: ud.r ( ud width -- ) >r <<# #s #> #>> r> over - spaces type ;
\ Print a number, right-aligned in a field.
: .r ( n width -- ) >r s>d r> d.r ;
\ Print an unsigned number, right-aligned in a field.
: u.r ( u width -- ) 0 swap d.r ;
\ Print a number.
: (.) ( n -- ) 0 .r ;
\ Print a double and a blank.
: d. ( d -- ) (d.) type space ;
\ Print an unsigned double and a blank.
: ud. ( ud -- ) 0 ud.r space ;
\ Print a number and a blank.
: . ( n -- ) s>d d. ;
\ Print an unsigned number and a blank.
: u. ( u -- ) 0 d. ;

\ Run a word with `base` set to n.
: base-execute ( ... xt n -- ... ) base @ >r base !  catch  r> base !  throw ;
\ Print a number in decimal, and a blank.
: dec. ( n -- ) ['] . #10 base-execute ;
\ Print a number in decimal, right-aligned in a field.
: dec.r ( n width -- ) ['] .r #10 base-execute ;
\ Print a dollar sign, an unsigned number in hex, and a blank.
: hex. ( u -- ) '$' emit ['] u. #16 base-execute ;
\ The same as `hex.`.
: h. ( u -- ) hex. ;
