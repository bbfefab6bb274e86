\ Objects that point to their tables of methods.
2 cells var square   2 cells var line   200 cells var shapes
: area-of-square ( shape -- n ) cell+ @ dup * ;   : area-of-line ( shape -- n ) drop 0 ;
: length-of ( shape -- n ) cell+ @ ;
' area-of-square square !  ' length-of square cell+ !   ' area-of-line line !  ' length-of line cell+ !
: send ( shape offset -- n ) over @ + @ execute ;
: shape ( n -- shape ) 2 * cells shapes + ;
: main ( -- n )
    100 for i 3 mod if square else line then i shape !  i i shape cell+ ! next
    0 100000 for 100 for i shape 0 send + i shape 1 cells send + next next ;
main . bye
