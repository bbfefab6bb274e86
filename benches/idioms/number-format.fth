\ Formatting numbers without printing them.
: length-of ( u -- n ) <# #s #> s-len ;
: main ( -- n ) 0 2000000 for i length-of + next ;
main . bye
