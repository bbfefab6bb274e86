\ UTF-8.
\
\ An xchar is a Unicode code point. A byte that starts no valid sequence counts as a character by itself.

\ A true flag is -1, so subtracting a flag adds 1. Each continuation byte is 10xxxxxx, and carries six bits.

\ Return the number of bytes that a character takes in UTF-8.
: xc-size ( xchar -- u ) >r 1  r@ $7F u> -  r@ $7FF u> -  r> $FFFF u> - ;
\ Is the byte a continuation byte?
: (continues?) ( char -- flag ) $C0 and $80 = ;
\ Return the length of the sequence that a byte would start.
: (lead-size) ( char -- u ) >r 1  r@ $BF > -  r@ $DF > -  r> $EF > - ;
\ Return the number of bytes in the character at an address.
: (x-size) ( xc-addr -- u )
    dup c@ (lead-size) dup 1 ?do  over i + c@ (continues?) 0= if drop 1 leave then  loop nip ;
\ Fetch a UTF-8 character, and advance the address to the next character.
: xc@+ ( xc-addr1 -- xc-addr2 xchar )
    dup (x-size) dup 1 = if drop dup 1+ swap c@ exit then
    over c@ $7F third rshift and                                ( xc-addr1 size lead-bits )
    over 1 do  6 lshift  third i + c@ $3F and or  loop          ( xc-addr1 size xchar )
    >r + r> ;
\ Store a character as UTF-8, and return the address after its last byte.
: xc!+ ( xchar xc-addr1 -- xc-addr2 )
    over xc-size dup 1 = if drop tuck c! 1+ exit then
    2dup + >r dup >r                                            ( xchar xc-addr1 size ) ( R: xc-addr2 size )
    1 swap 1- do  over $3F and $80 or over i + c!  swap 6 rshift swap  -1 +loop
    swap $FF00 r> rshift or swap c!  r> ;                       \ The lead byte starts with `size` one bits.
