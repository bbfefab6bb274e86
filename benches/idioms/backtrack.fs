\ A generator that runs the rest of its caller once for each value.
variable sum
: resume ( address -- ) >r ;
: each-digit ( -- n ) r> 10 0 do i over >r swap resume r> loop drop ;
: add-digits ( -- ) each-digit sum +! ;
: main ( -- n ) 2000000 0 do add-digits loop sum @ ;
main . bye
