\ Calls a trivial C function.

c-library call
\c #include <stdlib.h>
\c static long next(long n) { return n + 1; }
c-function next-number next n -- n
end-c-library

: main ( -- ) 0 200000000 0 do next-number loop . ;
main bye
