\ Fills C's memory a byte at a time.

c-library bytes
\c #include <stdlib.h>
c-function c-malloc malloc u -- a
end-c-library

1000000 constant size
size c-malloc constant bytes
: main ( -- ) 500 0 do  bytes size bounds do j i c! loop  loop  bytes c@ . ;
main bye
