\ One huge word.
: steps ( -- ) 10000 for z" dup 1 and if 3 + else 1 rshift then 77 xor" outer next ; immediate
: huge ( n -- n ) steps ;
: main ( -- n ) 0 2000 for i + huge next ;
main . cr
