\ Printing short strings.
: main ( -- n ) 4000000 for ." hello, " ." world" next 0 ;
main . bye
