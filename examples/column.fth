\ Sum a column of comma-separated numbers, counting from 1.  qwc column.fth 2 < file
\ A line that has no number there, such as a heading, is skipped.

require strings

: column ( -- k ) argc 2 > if 2 arg s-span >integer 0= abort" expected a column number" else 1 then ;
: add-line ( sum a n -- sum ) ',' column 1- nth-field >integer if + else drop then ;

0 stdin ' add-line each-line (.) cr
