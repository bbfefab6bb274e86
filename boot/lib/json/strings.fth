\ The characters of JSON's strings, for both reading and writing.

\ Reserve a table with a byte for each byte's value, all of which hold x at first.
: (json-table) ( x -- addr ) (vh) @ $100 allot  tuck $100 rot fill ;

\ A table with the character that each letter stands for after a backslash, and 0 for every other byte.
0 (json-table) constant (json-meanings) ( -- addr )
\ A table with the letter that stands for each character after a backslash, and 0 for every other byte.
0 (json-table) constant (json-letters) ( -- addr )
\ Enter an escape in both tables.
: (json-escape) ( char letter -- ) 2dup (json-meanings) + c!  swap (json-letters) + c! ;
8 'b' (json-escape)   9 't' (json-escape)   #10 'n' (json-escape)   #12 'f' (json-escape)   #13 'r' (json-escape)
'"' dup (json-escape)   '\' dup (json-escape)   '/' dup (json-escape)

\ What the next table holds for a byte that is no hex digit.
$10 constant (json-no-digit) ( -- n )
\ A table with the value of each hex digit.
(json-no-digit) (json-table) constant (json-hex-digits) ( -- addr )
\ Enter n consecutive digits in the table, of which the first has the value x.
: (json-enter) ( x char n -- ) ?for  over i + over i + (json-hex-digits) + c!  ?next 2drop ;
0 '0' #10 (json-enter)   #10 'a' 6 (json-enter)   #10 'A' 6 (json-enter)
\ Add the hex digit at an address to n1, and merge the table's entry into x1.
: (json-hex+) ( x1 n1 addr -- x2 n2 ) c@ (json-hex-digits) + c@  rot over or -rot  swap 4 lshift + ;
\ Return the value of four hex digits, or -1.
: (json-hex) ( addr -- n )
    >r 0 0  r@ (json-hex+)  r@ 1+ (json-hex+)  r@ 2 + (json-hex+)  r> 3 + (json-hex+)
    swap (json-no-digit) and if drop -1 then ;

\ The first of the 2,048 code points that UTF-16 uses in pairs, and that are no characters.
$D800 constant (first-surrogate) ( -- u )
\ Is a code point a surrogate?
: (surrogate?) ( u -- flag ) (first-surrogate) - $800 u< ;
\ Is the byte at an offset from an address one that continues a character in UTF-8?
: (json-continues?) ( addr offset -- flag ) + c@ $C0 and $80 = ;
\ Do the first two bytes at an address, taken as one number, lie from low up to but not including high?
: (json-starts?) ( addr low high -- flag ) over - >r swap dup c@ 8 lshift swap 1+ c@ + swap - r> u< ;
\ Is there a character of three bytes at an address? The ranges leave out overlong forms and surrogates.
: (json-three?) ( addr -- flag )
    dup 2 (json-continues?)  over $E0A0 $F000 (json-starts?) and  swap $EDA0 $EDC0 (json-starts?) 0= and ;
\ Is there a character of four bytes at an address?
: (json-four?) ( addr -- flag ) dup 2 (json-continues?)  over 3 (json-continues?) and  swap $F090 $F490 (json-starts?) and ;
\ Return the length of the character at addr if it is valid UTF-8 of at least two bytes, and otherwise 0.
: (json-wide) ( addr end -- u )
    over - dup 2 < if 2drop 0 exit then                 ( addr bytes-left )
    over 1 (json-continues?) 0= if 2drop 0 exit then
    over c@ $E0 < if drop c@ $C2 < if 0 else 2 then exit then
    over c@ $F0 < if 3 < if drop 0 exit then  (json-three?) if 3 else 0 then exit then
    4 < if drop 0 exit then  (json-four?) if 4 else 0 then ;

\ A table with a true byte for each ASCII character that needs no escape.
0 (json-table) constant (json-plain) ( -- addr )
(json-plain) $20 + $60 1 fill   0 (json-plain) '"' + c!   0 (json-plain) '\' + c!
\ Skip the ASCII characters that need no escape.
: (json-skip-ascii) ( addr1 end -- addr2 )
    swap begin  2dup = if nip exit then  dup c@ (json-plain) + c@ 0= if nip exit then  1+  again ;
\ Skip the characters that need no escape. This stops at invalid UTF-8 too.
: (json-skip-plain) ( addr1 end -- addr2 )
    >r begin  r@ (json-skip-ascii)  dup r@ (json-wide) tuck + swap 0= until rdrop ;
