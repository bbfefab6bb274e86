\ Many tiny words, and a stack whose depth varies.
: double ( n -- n ) dup + ;
: low    ( n -- n ) $FFFF and ;
: mix    ( n -- n ) dup double xor low ;
: stir   ( n -- n ) mix 1+ mix double mix ;
: maybe  ( n -- n 1 | 0 ) dup 3 and if 1 exit then drop 0 ;
: spread ( n -- ... count ) 7 and 1+ dup >r 0 do i loop r> ;
: gather ( ... count -- sum ) 0 swap 0 do + loop ;
: main ( -- n ) 0 5000000 0 do  i stir maybe if + then  i spread gather + low  loop ;
main . cr bye
