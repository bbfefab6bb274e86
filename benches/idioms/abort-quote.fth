\ An `abort"` that is caught, with two different messages.
: check ( n -- ) dup 7 and 3 = abort" three"  7 and 5 = abort" five" ;
: main ( -- n ) 0 6000000 for i ['] check catch if drop 1+ then next ;
main . bye
