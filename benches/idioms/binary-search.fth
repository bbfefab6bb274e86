\ Binary search in a sorted table.
require loops
4096 cells var table
: locate-key ( key -- index )
    >r 0 4096 begin 2dup 1- < if 2dup + 1 rshift dup cells table + @ r@ > if nip else rot drop swap then repeat
    drop r> drop ;
: main ( -- n ) 4096 for i 3 * i cells table + ! next  0 2000000 for i 7919 * 8191 and locate-key + next ;
main . bye
