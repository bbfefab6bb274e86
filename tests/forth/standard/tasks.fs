\ Tasks in standard Forth, and Gforth's tasker.

user early  require tasks  user late  1 early !  2 late !
: change ( -- ) early ? late ?  3 early !  4 late !  pause  early ? late ? ;
0 ' change spawn  pause  early ? late ?  await                          \ => 1 2 1 2 3 4

require tasks  marker gone  user u  gone  variable v
0 :noname 5 v ! ; spawn await  v ?                                      \ => 5

require tasks
: sum {: a f: x :} 3 0 do x 1e f+ pause f>s a + i + . loop ;
1 1 :noname 10e sum ; spawn  2 1 :noname 20e sum ; spawn  await await   \ => 12 23 13 24 14 25

require tasks  : picture ( n -- ) 0 <# # pause #s #> pause type space  7. (d.) pause type space ;
123 1 ' picture spawn  456 1 ' picture spawn  await await               \ => 123 456 7 7

require tasks  : fail ( a n -- ) ['] evaluate catch pause throw ;
s" one" 2 ' fail spawn  s" two" 2 ' fail spawn  ' await catch 2drop  await
\ error: undefined word `one`

require tasks  : repeat-it ( -- ) 9000 0 do s" 2 0 do pause 1 2 + drop loop" evaluate loop ;
0 ' repeat-it spawn  pause  0 ' repeat-it spawn  await await  1 .       \ => 1

require tasks  0 :noname s" : inner 2 ;" evaluate ; spawn
: outer-word [ pause ] 1 ;  await  outer-word . inner .                 \ => 1 2

require tasks  0 channel constant c  : early [ c receive ] ;
\ error: cannot wait for another while a definition is being compiled

require tasks  0 :noname 1 . quit 2 . ; spawn await 3 .                 \ => 1 3

require tasks  0 :noname 1 . bye ; spawn pause 2 .                      \ => 1

require tasker.fs  : finish begin pause single-tasking? until ;
: start {: n task :} task activate  3 0 do n . pause loop ;
: both {: keep :} 1 100 NewTask start  2 100 NewTask start  keep . ;  9 both finish \ => 9 1 2 1 2 1 2

require tasker.fs  up@ constant boss  64 NewTask constant worker
: work ( a b -- ) 2 worker pass  + .  up@ worker = .  boss wake stop  ." again " boss wake ;
3 4 work  stop  single-tasking? .  worker wake stop  5 6 work stop      \ => 7 -1 -1 again 11 -1

require tasker.fs  64 NewTask constant t  : go t activate begin 1 . pause again ;
go pause  t sleep pause pause 2 .  t wake pause  t kill pause  t kill  single-tasking? . \ => 1 2 1 -1

require tasker.fs  up@ constant boss  : go 64 NewTask activate boss sleep ;  go pause 1 .
\ error: deadlock|the main task waits to be woken

require tasker.fs  0 :noname up@ kill 1 . ; spawn await  2 .            \ => 2

require tasker.fs  : go -1 0 NewTask pass 1 . ;  ' go catch .           \ => -24
