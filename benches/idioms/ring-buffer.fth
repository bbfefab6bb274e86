\ A queue in a ring.
256 cells var ring   variable head   variable tail
: put ( x -- ) head @ 255 and cells ring + !  1 head +! ;
: take ( -- x ) tail @ 255 and cells ring + @  1 tail +! ;
: main ( -- n ) 0 10000000 for i put i put take + take xor next ;
main . bye
