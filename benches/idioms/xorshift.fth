\ A generator of random numbers in a variable.
variable seed
: random ( -- x ) seed @ dup 13 lshift xor dup 7 rshift xor dup 17 lshift xor dup seed ! ;
: main ( -- n ) 1 seed !  0 20000000 for random 255 and + next ;
main . bye
