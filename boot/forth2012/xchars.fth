\ Extended characters.
\
\ An extended character, or xchar, is a Unicode code point. Strings hold xchars as UTF-8.

\ Return the address of the next UTF-8 character.
: xchar+ ( xc-addr1 -- xc-addr2 ) dup (x-size) + ;
\ Return the address of the previous UTF-8 character.
: xchar- ( xc-addr1 -- xc-addr2 ) 4 0 do  1- dup c@ (continues?) 0= ?leave  loop ;
\ Fetch a UTF-8 character.
: xc@ ( xc-addr -- xchar ) xc@+ nip ;
\ Store a character in a buffer, and return the rest of the buffer and true. Return false if there is no room.
: xc!+? ( xchar xc-addr1 u1 -- xc-addr2 u2 flag )
    {: xchar xc-addr u :}
    xchar xc-size u u> if xc-addr u false else xchar xc-addr xc!+ u xchar xc-size - true then ;
\ Append a character to data space as UTF-8.
: xc, ( xchar -- ) here over xc-size allot xc!+ drop ;
\ Return the number of bytes in a string's first character.
: x-size ( xc-addr u1 -- u2 ) dup if swap c@ (lead-size) umin else nip then ;
\ Remove the first character from a string.
: +x/string ( xc-addr1 u1 -- xc-addr2 u2 ) 2dup x-size /string ;
\ Remove the last character from a string.
: x\string- ( xc-addr u1 -- xc-addr u2 ) dup if over + xchar- over - 0 max then ;
\ Remove an incomplete last character from a string.
: -trailing-garbage ( xc-addr u1 -- xc-addr u2 )
    dup 0= if exit then  2dup x\string- + {: xc-addr u last :}
    last c@ (continues?)  last c@ (lead-size) last + xc-addr u + <>  or
    if xc-addr last xc-addr - else xc-addr u then ;
\ Return the number of terminal columns that a string takes.
: x-width ( xc-addr u -- n ) bounds 0 -rot begin 2dup u> while xc@+ xc-width >r rot r> + -rot repeat 2drop ;

\ The buffer for the bytes of one character.
4 buffer: (xchar) ( -- c-addr )
\ Encode a character as UTF-8 in `(xchar)`.
: (encoded) ( xchar -- c-addr u ) (xchar) tuck xc!+ over - ;
\ Print a character as UTF-8.
: xemit ( xchar -- ) (encoded) type ;
\ Add a character to the front of the picture as UTF-8.
: xhold ( xchar -- ) (encoded) holds ;
\ Are the next n bytes of input continuation bytes? The bytes stay unread.
: (continued?) ( n -- flag ) true swap 0 ?do  i (peek-key) (continues?) and  dup 0= ?leave  loop ;
\ Read the rest of the character that a byte starts. A stray byte counts as a character by itself.
: (complete) ( char -- xchar )
    dup (lead-size) 1- {: c more :}  more 0> more (continued?) and 0= if c exit then
    c (xchar) c!  more 0 do key (xchar) 1+ i + c! loop  (xchar) xc@ ;
\ Read a UTF-8 character.
: xkey ( -- xchar ) key (complete) ;
\ Would `xkey` find the start of a character at once?
: xkey? ( -- flag ) key? ;
\ Convert a result of `ekey` to a character, reading any further bytes. Return false for a special key.
: ekey>xchar ( x -- xchar true | x false ) ekey>char dup if swap (complete) swap then ;
