\ Output and number formatting.

\ Start a new line.
: cr ( -- ) #lf emit ;
\ Print a space.
: space ( -- ) bl emit ;
\ The most spaces that `spaces` prints at once.
64 constant (#blanks) ( -- n )
\ A string of that many spaces.
(#blanks) buffer: (blanks) ( -- c-addr )   (blanks) (#blanks) bl fill
\ Print n spaces.
: spaces ( n -- ) begin dup 0> while  (blanks) over (#blanks) min type  (#blanks) -  repeat drop ;
\ Parse or compile a string as `s"` does, but without overwriting any of the program's transient strings.
: (message) ( "text" -- c-addr u | )
    '"' parse  state @ if
        (here) (scratch) >= if (passing) postpone 2literal else postpone sliteral then
    then ;
\ Print the text up to the next quote.
: ." ( "text" -- ) (message) state @ if postpone type else type then ; immediate
\ Print the text up to the next quote, translating backslash escapes.
: .\" ( "text" -- ) (escaped-text) drop state @ if postpone sliteral postpone type else type then ; immediate
\ Print the text up to the next right parenthesis at once, even while compiling.
: .( ( "text" -- ) ')' parse type ; immediate
\ Throw -2 with the string as its message if x is not 0.
: (abort") ( x c-addr u -- ) rot if (abort) (e-abort") throw then 2drop ;
\ If x is not 0, throw -2 with the text up to the next quote as the message.
: abort" ( x "text" -- ) (message) state @ if postpone (abort") exit then (abort") ; immediate

\ Read and print numbers in base 10.
: decimal ( -- ) #10 base ! ;
\ Read and print numbers in base 16.
: hex ( -- ) #16 base ! ;

\ A picture is the text of a number, built from right to left at the end of a buffer.
\ The buffer, `(held)` and `(hold-end)` must stay adjacent in memory, and in this order.

\ The greatest length of a picture.
256 constant (/picture) ( -- n )
\ The size of the buffer that nested pictures share.
(/picture) 4 * constant (/pictures) ( -- n )
\ The address just past the end of the picture buffer.
(/pictures) allot here constant (picture) ( -- c-addr )
\ Holds the address of the innermost picture's first character.
variable (held) ( -- a-addr )
\ Holds the address just past the innermost picture's last character.
variable (hold-end) ( -- a-addr )

\ Start an empty picture, the text of a number that is built from right to left. Discard all other pictures.
: <# ( -- ) (picture) dup (held) ! (hold-end) ! ;
\ Extend the picture by u bytes at the front, and return their address.
: (hold) ( u -- c-addr )
    (held) @ swap -                                                         ( c-addr )
    dup (hold-end) @ (/picture) -  [ (picture) (/pictures) - ] literal max  ( c-addr c-addr lowest )
    < if <# (e-picture) throw then  dup (held) ! ;
\ Start a picture and keep the current one. `#>>` must release the new picture.
: <<# ( -- )
    (hold-end) @  (held) @ (hold-end) !         ( outer-end )
    cell (hold) dup (hold-end) !  ! ;           \ The cell between the two pictures saves the outer end.
\ Release the picture that `<<#` started, and return to the enclosing picture.
: #>> ( -- ) (hold-end) @ dup (picture) = if (held) ! exit then  @+ (hold-end) ! (held) ! ;
\ Add a character to the front of the picture.
: hold ( char -- ) 1 (hold) c! ;
\ Add a string to the front of the picture.
: holds ( c-addr u -- ) begin dup while 1- 2dup + c@ hold repeat 2drop ;
\ Add a minus sign to the front of the picture if n is negative.
: sign ( n -- ) 0< if '-' hold then ;
\ Divide ud1 by `base`, and add the remainder to the front of the picture as a digit.
: # ( ud1 -- ud2 ) base @ ud/mod rot  dup 9 > [ 'A' '9' - 1- ] literal and + '0' + hold ;
\ Add all the digits of ud, at least one, to the front of the picture.
: #s ( ud -- 0 0 ) begin # 2dup d0= until ;
\ Drop ud and return the text of the picture, which the next picture overwrites.
: #> ( ud -- c-addr u ) 2drop (held) @ (hold-end) @ over - ;
<#

\ Format a signed double. The next picture overwrites the text.
: (d.) ( d -- c-addr u ) tuck dabs <<# #s rot sign #> #>> ;
\ Print a double, right-aligned in a field.
: d.r ( d width -- ) >r (d.) r> over - spaces type ;
\ Print an unsigned double, right-aligned in a field.
: ud.r ( ud width -- ) >r <<# #s #> #>> r> over - spaces type ;
\ Print a number, right-aligned in a field.
: .r ( n width -- ) >r s>d r> d.r ;
\ Print an unsigned number, right-aligned in a field.
: u.r ( u width -- ) 0 swap d.r ;
\ Print a number with no space after the digits.
: (.) ( n -- ) 0 .r ;
\ Print a double and a space.
: d. ( d -- ) (d.) type space ;
\ Print an unsigned double and a space.
: ud. ( ud -- ) 0 ud.r space ;
\ Print a number and a space.
: . ( n -- ) s>d d. ;
\ Print an unsigned number and a space.
: u. ( u -- ) 0 d. ;

\ Run xt ( i*x -- j*x ) with `base` set to u, and restore `base` even after an error.
: base-execute ( i*x xt u -- j*x ) base @ >r base !  catch  r> base !  throw ;
\ Print a number in decimal, and a space.
: dec. ( n -- ) ['] . #10 base-execute ;
\ Print a number in decimal, right-aligned in a field.
: dec.r ( n width -- ) ['] .r #10 base-execute ;
\ Print a dollar sign, an unsigned number in hex, and a space.
: hex. ( u -- ) '$' emit ['] u. #16 base-execute ;
\ Print an unsigned number in hex, as `hex.` does.
: h. ( u -- ) hex. ;

\ Fetch a file from a cell such as `output-fp`, in which 0 means standard output.
: (outfile@) ( a-addr -- fileid ) @ ?dup 0= if stdout then ;
\ Return the file that output goes to. `to outfile-id` redirects output.
: outfile-id ( -- fileid ) output-fp (outfile@) ;
