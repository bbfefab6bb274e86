\ Counting neighbours on a grid.
4300 var old   4300 var new
: around ( addr -- n )
    >r r@ 65 - c@ r@ 64 - c@ + r@ 63 - c@ + r@ 1- c@ + r@ 1+ c@ + r@ 63 + c@ + r@ 64 + c@ + r> 65 + c@ + ;
: generation ( -- ) 4096 for old 65 + i + dup around swap c@ or 3 = 1 and new 65 + i + c! next  new old 4300 cmove ;
: main ( -- n )
    4096 for i i * 7 mod 1 and old 65 + i + c! next  2000 for generation next  0 4300 for old i + c@ + next ;
main . bye
