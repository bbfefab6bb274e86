\ Coroutines, which return to other places than they were called from.
: yield ( -- ) r> r> swap >r >r ;
: count-up ( -- n ) 0 begin dup yield 1+ again ;
variable sum
: main ( -- ) count-up 10000000 for sum +! yield next rdrop 2drop ;
main sum ? cr
