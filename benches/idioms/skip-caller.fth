\ A word that leaves its caller early.
: when-odd ( n -- n ) dup 1 and 0= if r> drop then ;
: step ( n1 -- n2 ) when-odd 3 * 1+ ;
: main ( -- n ) 0 30000000 for i step + next ;
main . bye
