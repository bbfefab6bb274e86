\ Programming tools.

0 [if] 1 . 1 [IF] 2 . [then]
[else] 3 . [then]                                       \ => 3
1 [if] 4 . [else] 5 . [then]                            \ => 4
[defined] dup . [undefined] dup .                       \ => -1 0
: a ahead 1 . then 2 . ; a                              \ => 2
: b 0 begin 1+ dup 3 < if [ 1 cs-roll ] again then . ; b                \ => 3
: c 0 begin 1+ dup 1 and 0= [ 0 cs-pick ] until dup 4 = until . ; c     \ => 4
: d n>r 0 . nr> ; 7 8 2 d . . .                         \ => 0 2 8 7
synonym plus +  synonym when if  : e when 1 2 plus . then ; 1 e         \ => 3
s" e" find-name dup name>string type space  1 swap name>interpret execute       \ => e 3
: f [ s" +" find-name name>compile execute ] ; 1 2 f .  \ => 3
wordlist dup set-current : g ; : h ; forth-wordlist set-current
:noname name>string type space true ; swap traverse-wordlist            \ => h g
: m ; forget m [defined] m .                            \ => 0
: sq ( n -- n) dup * ." !" ; see-code sq  help sq    \ => : sq ( n -- n ) dup * s" !" 1 type ; sq ( n -- n )

\ needs: unix
s" f" w/o create-file throw output-fp !  words  s" AB" dump  output-fp @ close-file throw  output-fp off
s" grep -qw dup f && tail -n 1 f | cut -c 9-" system    \ => 41 42 AB
bye 1 .

: a ;  ' a >name id.  : b ;  ' b alias c  ' c >name id.  ' a ' b >name !  ' c >name id. \ => a b c
marker m  create d  ' d >body body> >name id.  ' d m >name .  pad 1+ body> . \ => d 0 0

: one ( -- n ) 1 ;  unchecked  one .            \ => 1
