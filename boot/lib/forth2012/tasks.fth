\ Per-task data for standard Forth.

\ Define a variable that has a separate value in each task.
: user ( "name" -- ) variable  here cell - (user) ;

\ Each task needs its own copy of the buffer where `<#` formats numbers. The buffer ends at `(picture)`, and its two
\ pointers, `(held)` and `(hold-end)`, come right after it. The three arguments below are the start of the buffer, the
\ size including the pointers, and the pointer to the first character.

(picture) (/pictures) -  (hold-end) cell+ over -  (held) (user-picture)
