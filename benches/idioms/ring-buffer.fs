\ A queue in a ring.
create ring 256 cells allot   variable head   variable tail
: put ( x -- ) head @ 255 and cells ring + !  1 head +! ;
: take ( -- x ) tail @ 255 and cells ring + @  1 tail +! ;
: main ( -- n ) 0 10000000 0 do i put i put take + take xor loop ;
main . bye
