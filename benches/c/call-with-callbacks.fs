\ Calls a trivial C function, in a program that has made a callback.

c-library slow
\c #include <stdlib.h>
\c static long next(long n) { return n + 1; }
c-function next-number next n -- n
c-callback function n -- n
end-c-library

' negate function drop
: main ( -- ) 0 20000000 0 do next-number loop . ;
main bye
