\ A `case` with `size` arms. Sizes: 11 12, 120 140, 250 260.
: arms ( -- ) size 0 do i ]] literal of [[ i ]] literal + endof [[ loop ; immediate
: op ( n1 selector -- n2 ) case arms endcase ;
create code 256 cells allot
: shuffle ( -- ) 1 256 0 do 1103515245 * 12345 + dup 16 rshift $7FFF and size mod code i cells + ! loop drop ;
: main ( -- n ) shuffle 0 100000 0 do 256 0 do code i cells + @ op loop loop ;
main . bye
