\ Define a variable of which each task has its own.
: user ( -- ) variable  here cell - (user) ;

\ The pictures' two pointers come right after their room.
(picture) (/pictures) -  (hold-end) cell+ over -  (held) (user-picture)
