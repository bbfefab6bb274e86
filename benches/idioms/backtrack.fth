\ A generator that runs the rest of its caller once for each value.
variable sum
: resume ( address -- ) >r ;
: each-digit ( -- n ) r> 10 for i over >r swap resume r> next drop ;
: add-digits ( -- ) each-digit sum +! ;
: main ( -- n ) 2000000 for add-digits next sum @ ;
main . bye
