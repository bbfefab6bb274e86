\ Counting neighbours on a grid.
create old 4300 allot  old 4300 erase   create new 4300 allot  new 4300 erase
: around ( addr -- n )
    >r r@ 65 - c@ r@ 64 - c@ + r@ 63 - c@ + r@ 1- c@ + r@ 1+ c@ + r@ 63 + c@ + r@ 64 + c@ + r> 65 + c@ + ;
: generation ( -- ) 4096 0 do old 65 + i + dup around swap c@ or 3 = 1 and new 65 + i + c! loop  new old 4300 move ;
: main ( -- n )
    4096 0 do i i * 7 mod 1 and old 65 + i + c! loop  2000 0 do generation loop  0 4300 0 do old i + c@ + loop ;
main . bye
