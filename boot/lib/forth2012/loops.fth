\ The family's `?for` loop, for standard Forth.

\ Start a loop that counts from 0 to n-1 and ends with `?next`. Skip the loop if n is not positive.
: ?for ( n -- ) ]] 0 +do [[ ; (opens)
\ End a `?for` loop.
: ?next ( -- ) postpone loop ; (closes)
