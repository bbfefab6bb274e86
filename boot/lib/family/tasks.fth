\ Per-task data for the family.

\ Define a variable that has a separate value in each task.
: user ( "name" -- ) variable  vhere cell - (user) ;

\ Each task needs its own picture, which is the buffer where `<#` formats a number. Older boot files have no names for
\ the picture's variables, so this library finds them from the end of the buffer, where an empty picture starts. Three
\ cells follow the buffer: the final 0, the pointer to the first character, and the sign.

\ The size of the picture's buffer in bytes.
#256 const (/picture) ( -- n )
\ Give each task its own picture, given the end of the buffer. Do nothing if the boot file has another layout.
: (own-picture) ( end -- )
    dup cell + @ over = 0= if drop exit then            \ The pointer of an empty picture must point to the end.
    dup >r (/picture) -  (/picture) 3 cells +  r> cell +        ( buffer size pointer )
    (user-picture) ;
0 <# #> (own-picture)
