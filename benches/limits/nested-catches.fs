\ Catches that are nested `size` deep. Sizes: 30 34.
defer down
:noname ( n1 -- n2 ) dup if 1- ['] down catch + 1+ then ; is down
: main ( -- n ) 0 15000000 size / 0 do size down + loop ;
main . bye
