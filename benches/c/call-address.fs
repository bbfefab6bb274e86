\ Calls a trivial C function with an address that varies.

c-library address
\c #include <stdlib.h>
\c static long add(long *at, long n) { return *at + n; }
c-function add add a n -- n
end-c-library

create pair 1 , 2 ,
: main ( -- ) 0 200000000 0 do pair i 1 and cells + swap add loop . ;
main bye
