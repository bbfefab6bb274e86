\ A hash table with open addressing.
require loops
65536 cells var slots
: slot ( key -- addr )
    dup 40503 * begin $FFFF and 2dup cells slots + @ tuck <> swap 0 <> and if 1+ repeat nip cells slots + ;
: main ( -- n ) 0 15000000 for i i * 30011 mod 1+ dup slot dup @ 0= if tuck ! else nip then @ + next ;
main . bye
