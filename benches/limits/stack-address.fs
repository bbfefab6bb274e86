\ A word that is given the address of a variable if `size` is 0, and otherwise that of a local. Sizes: 0 1.
defer bump   :noname ( a-addr -- ) dup @ 3 * 1+ swap ! ; is bump
variable shared
: work ( n1 -- n2 ) {: w^ own :}  size if own else shared then bump  own @ ;
: main ( -- n ) 0 20000000 0 do work i + loop ;
main drop bye
