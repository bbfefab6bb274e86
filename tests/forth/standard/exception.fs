\ Exceptions, and the errors that only standard Forth has.

:noname 0 @ ; catch .  :noname 1 0 / ; catch .  ' abort catch .         \ => -9 -10 -1
:noname 1 abort" no" ; catch .  :noname 0 abort" no" ; catch .          \ => -2 0
:noname s" 1 nothing" evaluate ; catch . 2 .                            \ => -13 2
:noname 0 1 1 um/mod ; catch .  :noname 9 pick ; catch .                \ => -11 -4
defer d  ' d catch .  :noname s" 1 to dup" evaluate ; catch .           \ => -21 -32

1 .                                     \ => 1
: a 0 / ;  : b a 1+ ;  1 b
\ error: case.fs:2:26|division by zero|in `a`\n  called by `b`

: a do then ;
\ error: unbalanced

: a begin 1 while again ;
\ error: unbalanced

: a leave ;
\ error: unbalanced

: colon : ; immediate  : a colon b ;
\ error: unbalanced|`a`

s" nothing" r/o open-file throw
\ error: not found: nothing
