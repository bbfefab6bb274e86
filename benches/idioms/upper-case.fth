\ Changing the case of a text.
1024 var text
: upper ( char1 -- char2 ) dup 96 > over 123 < and if 32 - then ;
: main ( -- n ) 0 15000 for 1024 for i j + 127 and upper text i + c! next text c@ + next ;
main . bye
