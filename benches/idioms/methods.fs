\ Objects that point to their tables of methods.
create square 2 cells allot   create line 2 cells allot   create shapes 200 cells allot
: area-of-square ( shape -- n ) cell+ @ dup * ;   : area-of-line ( shape -- n ) drop 0 ;
: length-of ( shape -- n ) cell+ @ ;
' area-of-square square !  ' length-of square cell+ !   ' area-of-line line !  ' length-of line cell+ !
: send ( shape offset -- n ) over @ + @ execute ;
: shape ( n -- shape ) 2 * cells shapes + ;
: main ( -- n )
    100 0 do i 3 mod if square else line then i shape !  i i shape cell+ ! loop
    0 100000 0 do 100 0 do i shape 0 send + i shape 1 cells send + loop loop ;
main . bye
