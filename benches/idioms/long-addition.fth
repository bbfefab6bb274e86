\ Adding numbers of a thousand digits.
1000 var sum
: double-it ( -- ) 1 1000 for sum i + c@ 2 * + 10 /mod swap sum i + c! next drop ;
: main ( -- n ) 15000 for double-it next  0 1000 for sum i + c@ + next ;
main . bye
