\ Building a string from short parts.
: main ( -- n ) 0 3000000 0 do s" hello" pad place  s" , " pad +place  s" world" pad +place  pad c@ + loop ;
main . bye
