\ Extended characters, which are UTF-8.

\ The address of the next character.
: xchar+ ( a -- a ) dup (x-size) + ;
\ The address of the character before.
: xchar- ( a -- a ) 4 0 do  1- dup c@ (continues?) 0= ?leave  loop ;
\ Fetch a character.
: xc@ ( a -- xc ) xc@+ nip ;
\ Store a character in a buffer and step past it, if it fits.
: xc!+? ( xc a n -- a n f ) {: xc a n :} xc xc-size n u> if a n false else xc a xc!+ n xc xc-size - true then ;
\ Append a character to data space.
: xc, ( xc -- ) here over xc-size allot xc!+ drop ;
\ The bytes of a string's first character.
: x-size ( a n -- u ) dup if swap c@ (lead-size) umin else nip then ;
\ Drop the first character.
: +x/string ( a n -- a n ) 2dup x-size /string ;
\ Drop the last character.
: x\string- ( a n -- a n ) dup if over + xchar- over - 0 max then ;
\ Drop the last character if it is not whole.
: -trailing-garbage ( a n -- a n )
    dup 0= if exit then  2dup x\string- + {: a n last :}
    last c@ (continues?)  last c@ (lead-size) last + a n + <>  or if a last a - else a n then ;
\ The columns that a string takes.
: x-width ( a n -- n ) bounds 0 -rot begin 2dup u> while xc@+ xc-width >r rot r> + -rot repeat 2drop ;

\ Where a character's bytes are put.
4 buffer: (xchar) ( -- a )
\ The bytes of a character.
: (encoded) ( xc -- a n ) (xchar) tuck xc!+ over - ;
\ Print a character.
: xemit ( xc -- ) (encoded) type ;
\ Put a character before the picture.
: xhold ( xc -- ) (encoded) holds ;
\ Do the next n bytes of input continue a character? They stay unread.
: (continued?) ( n -- f ) true swap 0 ?do  i (peek-key) (continues?) and  dup 0= ?leave  loop ;
\ Read the rest of the character that a byte starts. A stray byte is a character by itself.
: (complete) ( c -- xc )
    dup (lead-size) 1- {: c more :}  more 0> more (continued?) and 0= if c exit then
    c (xchar) c!  more 0 do key (xchar) 1+ i + c! loop  (xchar) xc@ ;
\ Read a character.
: xkey ( -- xc ) key (complete) ;
\ Would `xkey` find the start of a character at once?
: xkey? ( -- f ) key? ;
\ Is it a character? If it is only the first byte of one, the rest is read.
: ekey>xchar ( x -- xc true | x false ) ekey>char dup if swap (complete) swap then ;
