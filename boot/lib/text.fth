\ Strings that grow.
\
\ A text is the address of a header of three cells: the address of the bytes, their number, and the capacity.
\ The header and the bytes are on the heap.

require heap   (import) text

\ Return the address of the field that holds the number of bytes.
: (text-size) ( text -- addr ) cell+ ;
\ Return the address of the field that holds the capacity.
: (text-room) ( text -- addr ) 2 cells + ;
\ Make room for u bytes, and for half as many again.
: (text-grow) ( u text -- ) >r dup 1 rshift + #32 +  r@ @ over resize throw r@ !  r> (text-room) ! ;

\ Allocate an empty text. The caller frees it with `text-free`.
: text-new ( -- text ) 3 cells allocate throw  dup 3 cells 0 fill  0 over (text-grow) ;
\ Return the contents of a text. The address is valid until the text next grows.
: text@ ( text -- addr u ) dup @ swap (text-size) @ ;
\ Free a text, but keep its contents as a string on the heap. The caller frees addr.
: text>string ( text -- addr u ) dup text@ rot free throw ;
\ Free a text.
: text-free ( text -- ) text>string drop free throw ;
\ Keep only the first u bytes of a text.
: text-truncate ( u text -- ) (text-size) tuck @ min 0 max swap ! ;
\ Make a text empty.
: text-clear ( text -- ) 0 swap (text-size) ! ;
\ Lengthen a text by u bytes, and return their address.
: (text-extend) ( u text -- addr )
    >r r@ (text-size) @ tuck +                          ( old-size new-size ) ( R: text )
    dup r@ (text-room) @ > if dup r@ (text-grow) then
    r@ (text-size) !  r> @ + ;
\ Append a string, which must not be a part of the same text.
: text+ ( addr u text -- ) over 0 max swap (text-extend) swap move ;
\ Append a byte.
: text-emit ( char text -- ) 1 swap (text-extend) c! ;
\ Open a gap of u bytes at an index, and return the gap's address.
: (text-gap) ( u index text -- addr )
    +L z! y! x!  x@ z@ (text-extend)  z@ @ y@ + tuck -  ( gap u-moved )
    over dup x@ + rot move -L ;

\ The highest Unicode code point.
$10FFFF constant (last-code-point) ( -- u )
\ Store the low six bits of u1 as a byte that continues a character, and return the other bits.
: (continue!) ( u1 addr -- u2 ) over $3F and $80 or swap c!  6 rshift ;
\ Append a Unicode code point in UTF-8.
: text-xemit ( u text -- )
    over $80 u< if text-emit exit then
    over $800 u< if 2 swap (text-extend) >r  r@ 1+ (continue!)  $C0 or r> c! exit then
    over $10000 u< if 3 swap (text-extend) >r  r@ 2 + (continue!) r@ 1+ (continue!)  $E0 or r> c! exit then
    (last-code-point) rot tuck u< abort" this is not a Unicode code point"
    4 rot (text-extend) >r  r@ 3 + (continue!) r@ 2 + (continue!) r@ 1+ (continue!)  $F0 or r> c! ;

\ The number of bytes that `text-read` asks for at a time.
$10000 constant (/text-block) ( -- n )
\ Append the rest of a file. A byte-order mark is skipped, and UTF-16 is converted to UTF-8.
: text-read ( handle text -- )
    +L y! x!  x@ (as-text)  begin
        (/text-block) y@ (text-extend) (/text-block) x@ fread
        (/text-block) - dup y@ (text-size) +!           ( shortfall )
    until -L ;

\ The size of the buffer for a float's text, which has room for the largest float with 255 decimal places.
#576 constant (/real) ( -- n )
\ The buffer for a float's text.
(vh) @ (/real) allot constant (real) ( -- addr )
\ Convert a float in the style `f`, `e` or `g`. The next call overwrites the string.
: (real>string) ( places style -- addr u ; F: r -- ) >r >r (real) dup (/real) r> r> (real>) ;

\ The code of an error that is no fault of the program's, such as invalid input.
#-261 constant (e-failure) ( -- code )
\ Throw `(e-failure)`, with a text as the message.
: (fail-with) ( text -- ) (e-failure) swap text@ (fail) ;
