\ Calling C from the family.

require c
c-library family
\c #include <string.h>
\c static void set(Cell *at, Cell n) { *at = n; }
z" m" c-span add-lib
c-function length strlen a -- n
c-function set set a n -- void
end-c-library
z" four" length .                                               \ => 4
val v  (val) (v)
: sum ( -- n ) 0 100000 for (v) i set  v + next ;  sum .        \ => 4999950000
\ needs: c
\ only: qwc/64
