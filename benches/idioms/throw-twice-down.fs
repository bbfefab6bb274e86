\ The code of `abort`, thrown from two calls down.
: inner ( n -- n ) dup 1 and if -1 throw then ;
: outer-word ( n -- n ) inner 1+ ;
: main ( -- n ) 0 4000000 0 do i ['] outer-word catch if drop 1 then + loop ;
main . bye
