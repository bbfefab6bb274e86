\ A word that parks `size` cells on the return stack. Sizes: 44 52.
: park ( -- ) size 0 do ]] dup >r 1+ [[ loop ; immediate
: fetch ( -- ) size 0 do ]] r> xor [[ loop ; immediate
: work ( n -- n ) park dup 1 and if 1+ then fetch ;
: main ( -- n ) 0 200000000 size / 0 do work i + loop ;
main . bye
