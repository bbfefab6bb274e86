\ Number formatting, copying and host words inside a loop at top level.
64 var line
: label ( n -- ) line z" item " s-cpy swap s-catn drop ;
: hash  ( -- n ) line +L1 0 begin c@x+ -if0 drop -L exit then  swap 5 lshift xor $FFFFFF and again ;
0 2000000 for i label hash + next . cr bye
