\ Parsing and string literals.

\ The character code of a space.
32 constant bl ( -- char )
\ Return the text of a counted string, whose first byte is its length.
: count ( c-addr1 -- c-addr2 u ) dup 1+ swap c@ ; inline
\ Remove the first n bytes from a string.
: /string ( c-addr1 u1 n -- c-addr2 u2 ) tuck - >r + r> ; inline
\ The greatest length of a counted string.
255 constant (max-counted) ( -- n )
\ Store a string at c-addr2 as a counted string.
: place ( c-addr1 u c-addr2 -- ) over (max-counted) u> (e-too-long) and throw  2dup 2>r 1+ swap move 2r> c! ;
\ Append a string to data space as a counted string.
: string, ( c-addr u -- ) here over 1+ allot place ;
\ Append a string to data space as a counted string, and then align `here`.
: s, ( c-addr u -- ) string, align ;
\ Append the text up to the next quote to data space, as a counted string.
: ," ( "text" -- ) '"' parse string, ;
\ Parse the next word of the source, as `parse-name` does.
: parse-word ( "name" -- c-addr u ) parse-name ;
\ Parse the next word of the source. Throw -16 if the line has no more words.
: (name) ( "name" -- c-addr u ) parse-name dup 0= (e-no-name) and throw ;
\ Return the first character of the next word.
: char ( "name" -- char ) (name) drop xc@+ nip ;
\ Compile code that pushes the first character of the next word.
: [char] ( "name" -- char ) char (literal) ; (opens)
\ Return the part of the source line that has not been parsed.
: (rest) ( -- c-addr u ) source >in @ over min /string ;

\ The buffer for the result of `word`.
(max-counted) 3 + buffer: (word) ( -- c-addr )
\ Skip leading chars, and parse up to the next char. The next `word` overwrites the counted string.
: word ( char "text" -- c-addr )
    dup bl = if drop parse-name else
        begin (rest) if c@ over = else drop false then while 1 >in +! repeat parse
    then (word) place  bl (word) count + c!  (word) ;

\ Copy a string for compiled code: to data space, or to a transient buffer if the code is scratch code.
: (keep) ( c-addr1 u -- c-addr2 u )
    (here) (scratch) >= if (transient) exit then
    here swap dup aligned allot  2dup 2>r move 2r> ;
\ Compile code that pushes a copy of a string.
: sliteral ( c-addr u -- ) (keep) postpone 2literal ; (compiler)
\ Compile a string literal. When interpreting, return a copy in a transient buffer.
: (string) ( c-addr1 u -- c-addr2 u | ) state @ if postpone sliteral exit then (transient) ;
\ Return the text up to the next quote. Outside a definition, the text is in a buffer that is later reused.
: s" ( "text" -- c-addr u ) '"' parse (string) ; immediate

\ The size of `(text)` in bytes.
4096 constant (/text) ( -- n )
\ The buffer in which strings are assembled.
(/text) buffer: (text) ( -- c-addr )
\ Compile code that pushes the text up to the next quote as a counted string.
: c" ( "text" -- c-addr ) '"' parse (text) place  (text) dup c@ 1+ (keep) drop (literal) ; (opens)

\ Convert an ASCII letter to upper case, and leave any other character unchanged.
: toupper ( char1 -- char2 ) dup 'a' - 26 u< bl and - ;
\ Return the value of a digit or letter, or the largest unsigned number for any other character.
: (digit) ( char -- u )
    toupper dup '0' - 10 u< if '0' - exit then  'A' - dup 26 u< if 10 + exit then  drop -1 ;
\ Return the value of a character and true if the character is a digit in `base`, or else false.
: digit? ( char -- n true | false ) (digit) dup base @ u< if true else drop false then ;
\ Accumulate the string's leading digits into ud1, using `base`, and return the rest of the string.
: >number ( ud1 c-addr1 u1 -- ud2 c-addr2 u2 )
    begin dup while
        over c@ (digit) dup base @ u>= if drop exit then
        -rot 2>r                                ( ud digit ) ( R: c-addr u )
        swap base @ * rot base @ um* d+         ( ud*base+digit )
        2r> 1 /string
    repeat ;

\ The bell character.
7 constant #bell ( -- char )
\ The backspace character.
8 constant #bs ( -- char )
\ The tab character.
9 constant #tab ( -- char )
\ The line feed character.
10 constant #lf ( -- char )
\ The carriage return character.
13 constant #cr ( -- char )
\ The escape character.
27 constant #esc ( -- char )
\ The vertical tab character.
11 constant (#vt) ( -- char )
\ The form feed character.
12 constant (#ff) ( -- char )

\ Parse one byte of the source. Return a quote at the end of the line.
: (char) ( -- char ) (rest) if c@ 1 >in +! else drop '"' then ;
\ Append a byte to the u1 bytes in `(text)`.
: (text+) ( u1 char -- u2 ) over (/text) u>= (e-too-long) and throw  over (text) + c! 1+ ;
\ Parse a number of exactly n hex digits.
: (hex) ( n -- u ) 0 swap 0 do  16 * (char) (digit) dup 16 u>= (e-number) and throw +  loop ;
\ Parse up to two more octal digits of a number whose first digit is u1.
: (octal) ( u1 -- u2 )
    2 0 do  (rest) if c@ (digit) else drop -1 then  dup 8 u< if swap 8 * + 1 >in +! else drop leave then  loop ;
\ Append a character, as UTF-8, to the u1 bytes in `(text)`.
: (text-xc+) ( u1 xchar -- u2 )
    2dup xc-size + (/text) u> (e-too-long) and throw  swap (text) + xc!+ (text) - ;
\ Return the byte for the escape that starts with a backslash and char1, parsing any further digits.
: (escaped) ( char1 -- char2 )
    case
        'a' of #bell endof   'b' of #bs endof     'e' of #esc endof   'f' of (#ff) endof
        'l' of #lf endof     'n' of #lf endof     'q' of '"' endof    'r' of #cr endof
        't' of #tab endof    'v' of (#vt) endof   'z' of 0 endof      'x' of 2 (hex) endof
        dup '0' - 8 u< ?of '0' - (octal) endof
        dup                                     \ Any other character stands for itself.
    endcase ;
\ Parse the escape after a backslash, and append its bytes to the u1 bytes in `(text)`.
: (escape) ( u1 -- u2 )
    (char) case
        'm' of #cr (text+) #lf (text+) endof
        'u' of 4 (hex) (text-xc+) endof
        'U' of 8 (hex) (text-xc+) endof
        (escaped) (text+) 0                     \ The 0 is for `endcase` to drop.
    endcase ;
\ Parse up to the next quote, translating backslash escapes. The flag is false if the line ends first.
: (escaped-text) ( "text" -- c-addr u flag )
    (text) 0 begin (rest) nip while
        (char) dup '"' = if drop true exit then
        dup '\' = if drop (escape) else (text+) then
    repeat false ;
\ Return the text up to the next quote as `s"` does, but translate backslash escapes.
: s\" ( "text" -- c-addr u ) (escaped-text) drop (string) ; immediate
\ Parse the rest of a literal such as `"a b"` as `s\"` does, but fail if the closing quote is missing.
: (quoted) ( "text" -- c-addr u | )
    (escaped-text) 0= if (e-unbalanced) s\" unbalanced: this string has no closing `\"`" (fail) then  (string) ;
' (quoted) (quote) !

\ Return the string that ends a line, which is one line feed.
: newline ( -- c-addr u ) s\" \n" ;
