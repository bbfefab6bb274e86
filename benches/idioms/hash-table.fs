\ A hash table with open addressing.
create slots 65536 cells allot  slots 65536 cells erase
: slot ( key -- addr )
    dup 40503 * begin $FFFF and 2dup cells slots + @ tuck <> swap 0 <> and while 1+ repeat nip cells slots + ;
: main ( -- n ) 0 15000000 0 do i i * 30011 mod 1+ dup slot dup @ 0= if tuck ! else nip then @ + loop ;
main . bye
