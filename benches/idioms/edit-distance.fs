\ A table of dynamic programming.
create row 1001 cells allot
variable corner
: cost ( left j i -- left' )
    over xor 3 and 0 <> 1 and corner @ +  swap cells row + cell+ >r  r@ @ dup corner ! 1+ min  swap 1+ min  dup r> ! ;
: line ( i -- ) dup corner !  dup 1+ 1000 0 do over i swap cost loop 2drop ;
: main ( -- n ) 1001 0 do i i cells row + ! loop  10000 0 do i line loop  1000 cells row + @ ;
main . bye
