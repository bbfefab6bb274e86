\ The family's loop that may run no times.

\ Count from 0 to n-1, skipping the loop unless n is positive. It ends with `?next`.
: ?for ( n -- ) ]] 0 +do [[ ; (opens)
\ End a `?for`.
: ?next ( -- ) postpone loop ; (closes)
