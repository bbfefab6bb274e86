\ Building a string from short parts.
: main ( -- n ) 0 3000000 for pad z" hello" s-cpy  z" , " s-cat  z" world" s-cat  s-len + next ;
main . bye
