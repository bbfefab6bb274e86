\ Two words that call each other through a variable.
variable 'odd
: even ( n1 -- n2 ) dup if 1- 'odd @ execute 1+ then ;
: odd ( n1 -- n2 ) dup if 1- even 2 + then ;   ' odd 'odd !
: main ( -- n ) 0 300000 0 do 100 even + loop ;
main . bye
