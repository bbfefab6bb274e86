\ Has C call a trivial word.

c-library back
\c #include <stdlib.h>
\c static long repeat(long (*f)(long), long n) { long x = 0; while (n--) x = f(x); return x; }
c-function repeatedly repeat func n -- n
c-callback function n -- n
end-c-library

: next-number ( n -- n ) 1+ ;
' next-number function 5000000 repeatedly . bye
