\ Binary search in a sorted table.
create table 4096 cells allot
: locate-key ( key -- index )
    >r 0 4096 begin 2dup 1- < while 2dup + 1 rshift dup cells table + @ r@ > if nip else rot drop swap then repeat
    drop r> drop ;
: main ( -- n ) 4096 0 do i 3 * i cells table + ! loop  0 2000000 0 do i 7919 * 8191 and locate-key + loop ;
main . bye
