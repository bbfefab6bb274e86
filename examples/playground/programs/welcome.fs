\ Press Run, or Step to watch one word at a time.
\ Point at a word to see what it does.

: square ( n -- n*n ) dup * ;

: squares ( n -- )
  1+ 1 do  i square .  loop ;

." The first squares: " 10 squares cr

\ Take the `dup` out of `square`, and see
\ what qwc says before you run anything.

\ After a run, your words work at the prompt.
\ Try there:  12 square
