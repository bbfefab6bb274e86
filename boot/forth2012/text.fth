\ Reading the source: characters, strings and numbers.

\ The code of a blank.
32 constant bl ( -- c )
\ The text of a counted string.
: count ( str -- a n ) dup 1+ swap c@ ; inline
\ Drop the first k characters.
: /string ( a n k -- a n ) tuck - >r + r> ; inline
\ The most characters in a counted string.
255 constant (max-counted) ( -- n )
\ Store a counted string.
: place ( a n str -- ) over (max-counted) u> (e-too-long) and throw  2dup 2>r 1+ swap move 2r> c! ;
\ Append a counted string to data space.
: string, ( a n -- ) here over 1+ allot place ;
\ The same, and then align.
: s, ( a n -- ) string, align ;
\ Append the text up to the next quote to data space, as a counted string.
: ," ( -- ) '"' parse string, ;
\ The same as `parse-name`.
: parse-word ( -- a n ) parse-name ;
\ The next word of the source, which must be there.
: (name) ( -- a n ) parse-name dup 0= (e-no-name) and throw ;
\ The first character of the next word.
: char ( -- c ) (name) drop xc@+ nip ;
\ Compile the first character of the next word.
: [char] ( -- c ) char (literal) ; (opens)
\ What is left of the source line.
: (rest) ( -- a n ) source >in @ over min /string ;

\ Where `word` puts its string.
(max-counted) 3 + buffer: (word) ( -- a )
\ Skip any c, then take the source up to the next, as a counted string.
: word ( c -- str )
    dup bl = if drop parse-name else
        begin (rest) if c@ over = else drop false then while 1 >in +! repeat parse
    then (word) place  bl (word) count + c!  (word) ;

\ Copy a string to where the code being compiled can rely on it.
: (keep) ( a n -- a n )
    (here) (scratch) >= if (transient) exit then
    here swap dup aligned allot  2dup 2>r move 2r> ;
\ Compile code that pushes a copy of a string.
: sliteral ( a n -- ) (keep) postpone 2literal ; (compiler)
\ Compile a string, or else copy it to where it stays valid for a while.
: (string) ( a n -- a n | ) state @ if postpone sliteral exit then (transient) ;
\ The text up to the next quote.
: s" ( -- a n ) '"' parse (string) ; immediate

\ The size of `(text)`.
4096 constant (/text) ( -- n )
\ Where strings are put together.
(/text) buffer: (text) ( -- a )
\ Compile the text up to the next quote as a counted string.
: c" ( -- str ) '"' parse (text) place  (text) dup c@ 1+ (keep) drop (literal) ; (opens)

\ The upper-case form of an ASCII letter.
: toupper ( c -- c ) dup 'a' - 26 u< bl and - ;
\ The value of a digit, or a very large number.
: (digit) ( c -- u )
    toupper dup '0' - 10 u< if '0' - exit then  'A' - dup 26 u< if 10 + exit then  drop -1 ;
\ The value of a digit, if it is one in this base.
: digit? ( c -- n true | false ) (digit) dup base @ u< if true else drop false then ;
\ Add digits to a double for as long as the string has them.
: >number ( ud a n -- ud a n )
    begin dup while
        over c@ (digit) dup base @ u>= if drop exit then
        -rot 2>r  swap base @ * rot base @ um* d+  2r> 1 /string
    repeat ;

\ Take one character of the source; a quote at the end of the line.
: (char) ( -- c ) (rest) if c@ 1 >in +! else drop '"' then ;
\ Add a character to the n in `(text)`.
: (text+) ( n c -- n ) over (/text) u>= (e-too-long) and throw  over (text) + c! 1+ ;
\ Take so many hex digits of the source.
: (hex) ( n -- u ) 0 swap 0 do  16 * (char) (digit) dup 16 u>= (e-number) and throw +  loop ;
\ Add up to two more octal digits of the source to a first.
: (octal) ( u -- u )
    2 0 do  (rest) if c@ (digit) else drop -1 then  dup 8 u< if swap 8 * + 1 >in +! else drop leave then  loop ;
\ Add a character to the n bytes in `(text)`, as UTF-8.
: (text-xc+) ( n xc -- n )
    2dup xc-size + (/text) u> (e-too-long) and throw  swap (text) + xc!+ (text) - ;
\ The byte that a backslash and c stand for.
: (escaped) ( c -- c )
    case
        'a' of 7 endof     'b' of 8 endof     'e' of 27 endof    'f' of 12 endof
        'l' of 10 endof    'n' of 10 endof    'q' of '"' endof   'r' of 13 endof
        't' of 9 endof     'v' of 11 endof    'z' of 0 endof     'x' of 2 (hex) endof
        dup '0' - 8 u< ?of '0' - (octal) endof
        dup
    endcase ;
\ Add what follows a backslash to the n bytes in `(text)`.
: (escape) ( n -- n )
    (char) case
        'm' of 13 (text+) 10 (text+) endof
        'u' of 4 (hex) (text-xc+) endof
        'U' of 8 (hex) (text-xc+) endof
        (escaped) (text+) 0
    endcase ;
\ The text up to the next quote, with its backslash escapes worked out; false if the line ends first.
: (escaped-text) ( -- a n f )
    (text) 0 begin (rest) nip while
        (char) dup '"' = if drop true exit then
        dup '\' = if drop (escape) else (text+) then
    repeat false ;
\ Like `s"`, with backslash escapes.
: s\" ( -- a n ) (escaped-text) drop (string) ; immediate
\ Read the rest of a word that starts with a quote, as `s\"` would; but the string must end.
: (quoted) ( -- a n )
    (escaped-text) 0= if (e-unbalanced) s\" unbalanced: this string has no closing `\"`" (fail) then  (string) ;
' (quoted) (quote) !

\ The bell.
7 constant #bell ( -- c )
\ The backspace.
8 constant #bs ( -- c )
\ The tab.
9 constant #tab ( -- c )
\ The line feed.
10 constant #lf ( -- c )
\ The carriage return.
13 constant #cr ( -- c )
\ The escape.
27 constant #esc ( -- c )
\ What ends a line.
: newline ( -- a n ) s\" \n" ;
