\ Define a variable of which each task has its own.
: user ( -- ) variable  here cell - (user) ;
(held) (user)   (hold-end) (user)
(picture) (/pictures) -  (/pictures) (held) (user-picture)
