\ Define a variable of which each task has its own.
: user ( -- ) variable  vhere cell - (user) ;
\ The most characters in a picture.
#256 const (/picture) ( -- n )
\ Give each task its own picture, given its end. The picture's pointer and its sign come after the end, unless the boot file is unusual.
: (own-picture) ( end -- )
    dup cell + @ over = 0= if drop exit then
    dup cell + (user)  dup cell + cell + (user)
    dup (/picture) - swap  (/picture) swap cell + (user-picture) ;
0 <# #> (own-picture)
