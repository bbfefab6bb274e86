\ A vocabulary built from raw primitives, as a user's boot file builds it.
: here ( -- k ) (h) @ ;
: ->code ( k -- a ) cell * mem + ;
: , ( n -- ) here ->code !  1 (h) +! ;
: const ( n -- ) add-word 1 , , 0 , ;
: val ( -- ) 0 const ;
: (val) ( -- ) here 2 - ->code const ;
: unloop ( -- ) (lsp) @ 3 - 0 max (lsp) ! ;
: execute ( xt -- ) >r ;

val total   (val) (total)
7 const seven
: add ( n -- ) total + $FFFFFF and (total) ! ;
find add @ const 'add
: first ( n -- k ) 100 for dup i + seven and if0 drop i unloop exit then next ;
: main ( -- n ) 10000000 for i first 'add execute next total ;
main . cr bye
