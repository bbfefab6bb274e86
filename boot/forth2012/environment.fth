\ Environment queries.

\ Return the word list that has a word for each query that `environment?` knows.
wordlist constant environment-wordlist ( -- wid )
\ Look up a query such as `max-n`. Return its answer and true, or false if the query is unknown.
: environment? ( c-addr u -- false | i*x true )
    environment-wordlist find-name-in  dup >r  ?dup if perform then  r> 0<> ;

environment-wordlist set-current

(max-counted) constant /counted-string
(/picture) constant /hold            (/pad) constant /pad
8 constant address-unit-bits         255 constant max-char
false constant floored
-1 1 rshift constant max-n           -1 -1 1 rshift 2constant max-d
-1 constant max-u                    -1 -1 2constant max-ud
(max-depth) constant stack-cells     (max-depth) constant return-stack-cells
(max-locals) constant #locals        (max-order) constant wordlists

true constant core                   true constant core-ext
true constant double                 true constant double-ext
true constant exception              true constant exception-ext
true constant facility               true constant facility-ext
true constant file                   true constant file-ext
true constant locals                 true constant locals-ext
true constant memory-alloc           true constant memory-alloc-ext
true constant search-order           true constant search-order-ext
true constant string                 true constant string-ext
true constant tools                  false constant tools-ext
true constant block                  true constant block-ext
true constant floating               true constant floating-ext
true constant xchar                  true constant xchar-ext

(max-depth) constant floating-stack  1.7976931348623157e308 fconstant max-float
$10FFFF constant max-xchar           4 constant xchar-maxmem
: xchar-encoding ( -- a n ) s" UTF-8" ;

\ The language is complete. `forget` refuses to remove any word up to here.

forth-wordlist set-current   align   latest (fence) !
