\ Calls a C function with a string, which is copied.

c-library text
\c #include <stdlib.h>
c-function number atoi s -- n
end-c-library

: main ( -- ) 0 10000000 0 do s" 12" number + loop . ;
main bye
