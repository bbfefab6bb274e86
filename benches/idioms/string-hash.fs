\ Hashing short strings.
: hash ( addr u -- x ) 5381 swap 0 do 33 * over i + c@ xor loop nip ;
: text ( -- addr u ) s" the quick brown fox" ;
: main ( -- n ) 0 3000000 0 do text hash + loop ;
main . bye
