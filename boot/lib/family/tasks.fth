\ Define a variable of which each task has its own.
: user ( -- ) variable  vhere cell - (user) ;
\ The most characters in a picture.
#256 const (/picture) ( -- n )
\ Give each task its own picture, given its end. The final 0, the pointer and the sign come next, unless the boot file is unusual.
: (own-picture) ( end -- )
    dup cell + @ over = 0= if drop exit then
    dup >r (/picture) -  (/picture) 3 cells +  r> cell + (user-picture) ;
0 <# #> (own-picture)
