\ Where standard Forth could silently go wrong.

: a 1 2 [ ' 2>r compile, ] 3 [ ' 2r@ compile, ' 2rdrop compile, ] ; a . . . \ => 2 1 3
:noname r> drop ; constant skip  : b [ skip compile, ] ; : c b 3 . ; c  \ => 3
: maker create does> drop rdrop ; maker d  : e d ; : f e 4 . ; f        \ => 4
0 ' execute catch . drop  0 ' compile, catch . drop                     \ => -9 -9
-1 -2 2 ' fm/mod catch .                                                \ => -11

: grow begin :noname postpone ; 500470 >= until ; grow
: a {: n :} 5 0 do 1 drop 1 drop 1 drop 1 drop i 2 = if leave then loop n . ; 7 a \ => 7

pad 80 source-id read-line . . pad swap type space                      \ => 0 -1 some data
some data
pad 2 source-id read-file . . pad 2 type space                          \ => 0 2 ab
ab 5 .                                                                  \ => 5
: a bl parse type ; a xy	1 .                                            \ => xy1

: save s" a.fs" r/w create-file throw {: f :} f write-file throw 0. f reposition-file throw f ;
s" source-id" save dup include-file = .                                 \ => -1
: lines begin dup pad 9 rot read-line throw while . repeat 2drop ;
s\" a\rbb\r\n\rccc\r" save lines                                        \ => 1 2 0 3
require case.fs

: a 70000 0 do s" marker m wordlist table 2drop m" evaluate loop ; a 1 . \ => 1

defer a a
\ error: deferred word has not been set

0 [if] 1 .
2 .
\ error: of line 1 has no `[then]`

: a {: b
b ;
\ error: no closing `:}`

: a ." b” ;
\ error: curly quote

: pair ( a b -- x y ) 2dup = -rot < and 2@ ;  1 2 ' pair catch .       \ => -9
