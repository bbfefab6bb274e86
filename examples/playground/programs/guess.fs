\ A guessing game that reads lines with `accept`.

require random

100 random 1+ constant secret

: ask ( -- n )
  ." Your guess? "
  pad dup 20 accept s>number? if d>s else 2drop 0 then ;

: play ( -- )
  begin ask dup secret <> while
    secret < if ." Higher." else ." Lower." then cr
  repeat
  drop ." That is it!" cr ;

." I have a number from 1 to 100." cr  play
