\ Prints the count and the mean of its arguments:  qwc stats.fs 3 4 8

: number ( c-addr u -- n ) s>number? 0= abort" expected a whole number"  d>s ;

: read-numbers ( -- sum count )
    0 0 begin  next-arg dup while  number rot + swap 1+  repeat  2drop ;

: main ( -- )
    read-numbers {: sum count :}
    count 0= abort" expected some numbers"
    count . ." numbers, mean "  sum count / .  cr ;

saving? 0= [if] main [then]
