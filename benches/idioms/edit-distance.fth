\ A table of dynamic programming.
1001 cells var row
variable corner
: cost ( left j i -- left' )
    over xor 3 and 0 <> 1 and corner @ +  swap cells row + cell+ >r  r@ @ dup corner ! 1+ min  swap 1+ min  dup r> ! ;
: line ( i -- ) dup corner !  dup 1+ 1000 for over i swap cost next 2drop ;
: main ( -- n ) 1001 for i i cells row + ! next  10000 for i line next  1000 cells row + @ ;
main . bye
