\ Recursion to a depth of `size`. Sizes: 8000 30000, 30000 60000.
defer down
:noname ( n -- sum ) dup if dup 1- down + then ; is down
: main ( -- n ) 0 40000000 size / 0 do size down + loop ;
main . bye
