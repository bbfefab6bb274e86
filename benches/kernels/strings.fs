\ Number formatting, copying and host words inside a loop.
create line 64 allot
: label ( n -- length ) s" item " line swap move  0 <# #s #> tuck line 5 + swap move 5 + ;
: hash  ( length -- n ) 0 swap line swap bounds do 5 lshift i c@ xor $FFFFFF and loop ;
: main ( -- n ) 0 2000000 0 do i label hash + loop ;
main . cr bye
