\ Hashing short strings.
: hash ( addr u -- x ) 5381 swap for 33 * over i + c@ xor next nip ;
: text ( -- addr u ) z" the quick brown fox" 19 ;
: main ( -- n ) 0 3000000 for text hash + next ;
main . bye
