\ Adding numbers of a thousand digits.
create sum 1000 allot  sum 1000 erase
: double-it ( -- ) 1 1000 0 do sum i + c@ 2 * + 10 /mod swap sum i + c! loop drop ;
: main ( -- n ) 15000 0 do double-it loop  0 1000 0 do sum i + c@ + loop ;
main . bye
