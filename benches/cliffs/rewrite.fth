\ Code that rewrites itself each time round.
: op ( a b -- n ) + ;
: flip ( k -- ) 1 and if ['] + else ['] xor then ['] op code! ;
: main ( -- n ) 0 2000000 for i flip i op next ;
main . cr
