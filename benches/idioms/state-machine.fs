\ States that are words, each of which returns the next.
variable 'idle
: busy ( n1 -- n2 xt ) 7 + 'idle @ ;
: waiting ( n1 -- n2 xt ) 3 xor ['] busy ;
: idle ( n1 -- n2 xt ) 1+ dup 3 and if ['] waiting else ['] busy then ;   ' idle 'idle !
: main ( -- n ) 0 ['] idle 30000000 0 do execute loop drop ;
main . bye
