\ Tasks and channels.

require tasks  : say ( c -- ) 3 for dup emit pause next drop ;
'a' 1 ' say spawn  'b' 1 ' say spawn  'c' 1 ' say spawn  '-' emit  await await await \ => -abcabcabc

require tasks  : show ( a b c -- ) depth . . . . ;  9 1 2 3 3 ' show spawn await  . depth . \ => 3 3 2 1 9 0

require tasks  2 channel const c
: make 5 for i c send i . next ;  0 ' make spawn  pause '|' emit space  \ => 0 1 |
: take 5 for c receive drop next ; take await                           \ => 2 3 4

require tasks  0 channel const c   : give 7 c send ." sent " ;
0 ' give spawn  pause ." then " c receive .  await                      \ => then 7 sent

require tasks  1 channel const c   : take ( n -- ) c receive swap . . ;
1 1 ' take spawn  2 1 ' take spawn  pause  10 c send 20 c send  await await \ => 1 10 2 20

require tasks  1 channel const c   : take c receive . ;
0 ' take spawn  pause  5 c send  cancel  c receive .                    \ => 5

require tasks  user mine  5 mine !
: own ( n -- ) mine @ . mine ! +L1 hex pause mine @ . x@ . -L ;
26 10 2 ' own spawn  27 11 2 ' own spawn  await await  mine @ . 10 .    \ => 5 5 A 1A B 1B 5 10

require tasks  : picture ( n -- ) <# # pause #s pause #> pause ztype space ;
-123 1 ' picture spawn  456 1 ' picture spawn  await await              \ => -123 456

require tasks  : read ( str -- ) outer ;
z" 1 . pause 3 for pause next 2 ." 1 ' read spawn  z" 3 . 2 for pause 4 . next" 1 ' read spawn  await await \ => 1 3 4 4 2

require tasks  z" out" fopen-w const f  : divert f output-fp ! ." in" pause ." side" ;
0 ' divert spawn  pause ." out " await  f fclose
vhere vhere 9 z" out" fopen-r fread type                                \ => out inside

require tasks  : wide ( n -- ) <# 200 for dup hold next pause #> pause dup c@ emit s-len . ;
'a' 1 ' wide spawn  'b' 1 ' wide spawn  await await                     \ => a200 b200

require tasks  : deep ( n -- ) dup if dup >r 1- deep r> + exit then pause ;  : show deep . ;
100 1 ' show spawn  3 1 ' show spawn  1000 1 ' show spawn  await await await \ => 5050 6 500500

require tasks  : spin begin '.' emit pause again ;
0 ' spin spawn  pause pause  dup cancel  pause  dup cancel  await       \ => ..

require tasks  : quit-early 1 . this-task cancel 2 . ;  0 ' quit-early spawn await 3 . \ => 1 3

require tasks  : bad pause 1 0 / ;  0 ' bad spawn const t
: watch t ['] await catch . drop ;  0 ' watch spawn  watch await        \ => -10 -10

require tasks  : bad 1 0 / ;  0 ' bad spawn drop pause 1 .              \ => 1
\ error: division by zero|in `bad`|task 1001

require tasks  : nothing ;  0 ' nothing spawn dup await await
\ error: stale task 1001

require tasks  1 channel dup channel-free receive
\ error: stale channel 1001

require tasks  1 channel await
\ error: invalid task 1001

require tasks  -1 channel
\ error: cannot hold -1 cells

require tasks  : nothing ;  1 2 ' nothing spawn
\ error: stack underflow

require tasks  0 channel const c  : take c receive ;  0 ' take spawn pause c channel-free await
\ error: stale channel|in `take`

require tasks  0 channel const a  0 channel const b
: one a receive ;  : two 1 b send ;  0 ' one spawn drop  0 ' two spawn await
\ error: deadlock|the main task waits for task 1004 to end|task 1003 waits to receive from channel 1001|task 1004 waits to send to channel 1002

require tasks  : stuck 0 channel receive ;  ' stuck catch .  0 ' cr spawn await \ => -260

require tasks  variable t  : watch t @ await ;  : bad pause 7 throw ;
0 ' watch spawn  0 ' bad spawn t !  pause pause
\ error: uncaught throw 7

require tasks  : old 2 for 1 . pause next ;  marker  : new begin 2 . pause again ;
0 ' old spawn  0 ' new spawn  pause  forget  : newer 3 . 4 . 5 . ;  await await \ => 1 2 1
