\ Scaling with `*/`.
: main ( -- n ) 0 30000000 0 do i 355 113 */ + loop ;
main . bye
