\ The libraries `files` and `os`, and `at-exit`.

: a 1 . ;  : b 2 . 1 0 / ;  : c 3 . ['] a at-exit bye ;  ' a at-exit ' b at-exit ' c at-exit  0 . \ => 0 3 1 2 1
\ error: division by zero

require files  require strings  s" echo a; echo b; exit 3" r/o open-pipe throw
dup ' type each-line close-pipe . . $? .                                \ => ab0 768 3
s" kill -9 $$" r/o open-pipe throw close-pipe . .  s" true" r/w open-pipe . . \ => 0 9 -37 0
s" sort" w/o open-pipe throw dup s" d" rot write-line throw s" c" rot write-line throw \ => c d
\ needs: unix

require files  1 close-pipe throw
\ error: bad pipe handle 1

require os  s" printf" command s" [%s]" +argument s" a b; *" +argument s" " +argument run-command . \ => [a b; *][]0
s" cat" command s" none" +argument s" /dev/null" +argument drop  s" false" command run-command . \ => 1
s" echo" command s" $HOME" +argument r/o open-command throw dup ' type each-line close-pipe throw . \ => $HOME0
\ needs: unix

require os  s" no-such-program" command r/o open-command . .            \ => -38 0
s" no-such-program" command run-command
\ error: command not found: no-such-program
\ needs: spawn

require os  s" b" w/o create-file throw s" 1234" rot write-line throw  s" b" file-bytes .  \ => 5
: show 4 min type space ;  s" ." ' show each-file  s" b" file-time 1700000000 > 0= . \ => b case 0
s" b" file-kind regular-file - .  s" ." file-kind folder - .  s" b/c" file-kind no-file - . s" b" link? . \ => 0 0 0 0
s" a" s" b" join-path show  s" /" s" b" join-path show  s" " s" b" join-path show \ => a/b /b b

require os  s" ln" command s" -s" +argument s" /dev/null" +argument s" a" +argument run-command .
s" a" link? 0= .  s" a" file-kind special-file - .                      \ => 0 0 0
\ needs: unix

require os  s" none" file-bytes
\ error: file not found: none

require os  s" none" ' type each-file
\ error: file not found: none

require options  s" Greets." about  s" [NAME]" operands
s" -n, --times=N  how often [default: 2]" option constant times  s" -q" option constant quiet
parse-options  times option-integer .  times option@ type space  quiet option? .  quiet option-count . \ => 2 2 0 0
operand-count .  0 operand nip .  0 open-operand stdin - .  program-name drop 4 type cr \ => 0 0 0 case
: a 0 times nth-option ;  ' a catch .                                   \ => -2

require options  s" no" usage-error
\ error: no\nTry
\ status: 2

require options  s" --a b" option
\ error: an option is declared as

require options  s" --re=R  pattern [default: [a-z]+]" option  s" [A B] [C ...]" operands
parse-options option@ type                                              \ => [a-z]+

require options  s" -a" option  s" -a, --all" option
\ error: declared twice
