\ Changing the case of a text.
create text 1024 allot
: upper ( char1 -- char2 ) dup 96 > over 123 < and if 32 - then ;
: main ( -- n ) 0 15000 0 do 1024 0 do i j + 127 and upper text i + c! loop text c@ + loop ;
main . bye
