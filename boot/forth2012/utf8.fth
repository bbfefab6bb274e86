\ UTF-8. A byte that starts no valid sequence is a character by itself.

\ The bytes that a character takes.
: xc-size ( xc -- n ) >r 1  r@ $7F u> -  r@ $7FF u> -  r> $FFFF u> - ;
\ Is it a byte that continues a sequence?
: (continues?) ( c -- f ) $C0 and $80 = ;
\ The length of the sequence that a byte would start.
: (lead-size) ( c -- n ) >r 1  r@ $BF > -  r@ $DF > -  r> $EF > - ;
\ The bytes of the character at an address.
: (x-size) ( a -- n )
    dup c@ (lead-size) dup 1 ?do  over i + c@ (continues?) 0= if drop 1 leave then  loop nip ;
\ Fetch a character, and step past it.
: xc@+ ( a -- a xc )
    dup (x-size) dup 1 = if drop dup 1+ swap c@ exit then
    over c@ $7F third rshift and                \ the lead byte's share
    over 1 do  6 lshift  third i + c@ $3F and or  loop  >r + r> ;
\ Store a character, and step past it.
: xc!+ ( xc a -- a )
    over xc-size dup 1 = if drop tuck c! 1+ exit then  2dup + >r dup >r
    1 swap 1- do  over $3F and $80 or over i + c!  swap 6 rshift swap  -1 +loop
    swap $FF00 r> rshift or swap c!  r> ;
