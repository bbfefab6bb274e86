\ Sum a column of a CSV file, counting from 1.  qwc column.fth 2 < file
\ A heading and blank rows are passed over. Each other row with no number there is named on standard error,
\ and makes the status 1. A row of totals counts like any other, and so does a heading that is a number.

require csv   require floats   require format   require strings

variable column   variable started   variable skipped
variable whole                          \ the sum of the integers, which stays exact
fvariable sum   fvariable lost          \ the sum of the other numbers, and what rounding has dropped from it
fvariable size                          \ the sum of their magnitudes

: fits? ( n -- flag ) whole @ 2dup + tuck xor -rot xor and 0< 0= ;      \ An overflow gives the sign of neither operand.
: add-real ( F: r -- ) fdup fabs size f+!  lost f@ f+  fdup sum f@ f+  ftuck sum f@ f- f- lost f!  sum f! ;
: word? ( addr u -- flag ) dup 0> -rot ?for  dup i + c@ '0' '9' btwi 0= rot and swap  ?next drop ;
: skip ( csv -- )
    +L1  x@ csv-line column @ x@ csv@ eprintf" skipped line %d: `%s` is not a number, or is ambiguous%n"  1 skipped +! -L ;
: add-field ( csv -- )
    +L1  column @ x@ csv@ >integer over fits? and if whole +! -L exit then drop
    column @ x@ csv-number if add-real else fdrop x@ skip then -L ;

\ The first row that reaches the column sets the table's width. A wider row probably has a number such as 4,50 in it.
: first-row ( csv -- )
    +L1  column @ x@ csv@ trim  dup if  x@ csv-heading  1 started !  then
    word? 0= if x@ add-field then -L ;
: add-row ( csv -- ) dup csv-blank? if drop exit then  started @ if add-field else first-row then ;

\ A float has 15 reliable digits. Rounding to them makes 0.1 + 0.2 print as 0.3.
: rounded ( F: r1 -- r2 ) fdup fabs size f@ fmax flog floor f>s 14 swap - 0 max 255 min format" %.*f" >real drop ;
: .sum ( -- )
    size f@ fdup f- f0= 0= abort" the sum is too large"          \ Only infinity minus itself is not 0.
    size f@ f0= if whole @ printf" %d%n" else whole @ s>f sum f@ f+ rounded printf" %g%n" then ;
: chosen-column ( -- n ) argc 2 > if 2 arg s-span >integer over 0> and 0= abort" expected a column number" else 1 then ;

chosen-column 1- column !
stdin csv-new ' add-row csv-each  .sum  skipped @ 0> (bye)
