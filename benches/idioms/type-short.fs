\ Printing short strings.
: main ( -- n ) 4000000 0 do ." hello, " ." world" loop 0 ;
main . bye
