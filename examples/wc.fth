#!/usr/bin/env qwc
\ Counts the lines, words and bytes of standard input:  qwc wc.fth < file

variable #lines   variable #words   variable #bytes

: tally ( blank? c -- blank? )          \ the flag is about the character before
    1 #bytes +!
    dup 10 = #lines +!
    32 <=  tuck 0= and #words +! ;

: count-all ( -- ) 1 begin key dup 0< if 2drop exit then tally again ;

count-all  #lines ? #words ? #bytes @ (.) cr
