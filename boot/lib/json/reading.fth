\ Reading JSON, as RFC 8259 describes it.
\
\ The source is a text that ends with added zeros, which stop every scan. The address of the next byte, `at`, passes
\ from word to word on the stack. A value is stored in its slot before its parts are read, so that after an error all
\ that has been allocated can be freed from the outermost value.

\ The number of zeros after the source, which lets the digits of a `\u` be read before they are checked.
4 constant (/json-padding) ( -- n )
\ Holds the address of the source.
variable (json-start) ( -- addr )
\ Holds the address of the first 0 after the source.
variable (json-end) ( -- addr )
\ Holds the number of arrays and objects that are open.
variable (json-depth) ( -- addr )

\ Return the line and the column of an address in the source. A column is a character, not a byte.
: (json-position) ( at -- line column )
    >r 1 1  r> (json-start) @ - ?for
        (json-start) @ i + c@  dup #10 = if 2drop 1+ 1 else $C0 and $80 <> if 1+ then then
    ?next ;
\ Fail with a message about an address in the source.
: (json-refuse) ( at addr u -- )
    (json-message) text-clear  s" invalid JSON at line " (json-say)
    rot dup >r (json-position) swap integer> (json-say)  s" , column " (json-say) integer> (json-say)
    s" : " (json-say) (json-say)  r> (json-end) @ = if s" , but the text ends" (json-say) then
    (json-message) (fail-with) ;

\ Skip white space.
: (json-skip-space) ( at1 -- at2 )
    begin
        dup c@ dup #32 > if drop exit then
        dup #32 = over #10 = or over #13 = or swap 9 = or 0= if exit then  1+
    again ;
\ Take the next byte if it is char, and return true if so.
: (json-take?) ( at1 char -- at2 flag ) over c@ = dup if swap 1+ swap then ;

\ The text of a string that has escapes.
text-new constant (json-unescaped) ( -- text )
\ Read the four digits of a `\u`.
: (json-unit) ( at1 -- at2 u )
    dup 2 + (json-hex) dup 0< if over s" expected four hex digits after `\u`" (json-refuse) then  swap 6 + swap ;
\ The number of surrogates of each kind: high, and then low.
$400 constant (#surrogates) ( -- n )
\ Read a `\u`, or a pair of them.
: (json-code-point) ( at1 -- at2 u )
    dup >r (json-unit) dup (surrogate?) 0= if rdrop exit then
    (first-surrogate) - swap                            ( high at ) ( R: first-at )
    dup c@ '\' = if dup 1+ c@ 'u' = else 0 then if (json-unit) else 0 then
    (first-surrogate) - (#surrogates) - rot             ( at low high )
    2dup or (#surrogates) u< 0= if r@ s" half of a surrogate pair is no character" (json-refuse) then
    rdrop (#surrogates) * + $10000 + ;
\ Read an escape.
: (json-escaped) ( at1 -- at2 u )
    dup 1+ c@ 'u' = if (json-code-point) exit then
        dup 1+ c@ (json-meanings) + c@
    dup 0= if over 1+ s" expected the letter of an escape" (json-refuse) then  swap 2 + swap ;
\ Fail because of a byte that may not stand in a string.
: (json-bad-byte) ( at -- )
    dup (json-end) @ = if dup s" expected a closing quote" (json-refuse) then
    dup c@ $20 < if s" a control character in a string must be escaped" else s" this is not UTF-8" then (json-refuse) ;
\ Return the characters that need no escape from an address on.
: (json-run) ( at1 -- at2 addr u ) dup (json-end) @ (json-skip-plain) tuck over - ;
\ Read a string from after its opening quote. The result is valid until the next string is read.
: (json-read-string) ( at1 -- at2 addr u )
    (json-run) >r over c@ '"' = if swap 1+ swap r> exit then
    (json-unescaped) text-clear r> begin                ( at addr u )
        (json-unescaped) text+
        '"' (json-take?) if (json-unescaped) text@ exit then
        dup c@ '\' <> if dup (json-bad-byte) then
        begin  (json-escaped) (json-unescaped) text-xemit  dup c@ '\' <> until  (json-run)
    again ;

\ Read one or more digits, and return their value, which wraps if there are many.
: (json-read-digits) ( at1 -- at2 n )
    dup c@ '0' - #10 u< 0= if dup s" expected a digit" (json-refuse) then
    0 begin  over c@ '0' - dup #10 u< 0= if drop exit then  swap #10 * +  swap 1+ swap  again ;
\ Skip a fraction and an exponent, if there are any.
: (json-skip-fraction) ( at1 -- at2 )
    '.' (json-take?) if (json-read-digits) drop then
    dup c@ $20 or 'e' = if  1+ '+' (json-take?) 0= if '-' (json-take?) drop then  (json-read-digits) drop  then ;
\ Read a number.
: (json-read-number) ( at1 -- at2 value )
    +L dup x!  '-' (json-take?) swap dup y!             ( negative? at )        \ y is the address of the first digit.
    (json-read-digits) z!
    y@ c@ '0' = over y@ - 1 > and if y@ s" a number cannot start with a 0" (json-refuse) then
    dup (json-skip-fraction) tuck = over y@ - (json-small-digits) <= and        ( negative? at small? )
    rot if z@ negate z!  z@ 0 <> and then                                       \ Only its text keeps the sign of -0.
    if z@ (json-small) (json-pack) else x@ 2dup - json-number (json-box) then -L ;
\ Read a word such as `true`.
: (json-read-word) ( at1 addr u -- at2 )
    +L y! x!  y@ ?for  dup i + c@ x@ i + c@ <> if dup s" expected a value" (json-refuse) then  ?next  y@ + -L ;
\ Read a value that has no parts.
: (json-read-scalar) ( at1 -- at2 value )
    '"' (json-take?) if (json-read-string) string>json exit then
    dup c@ dup '-' = swap '0' - #10 u< or if (json-read-number) exit then
    dup c@ 't' = if s" true" (json-read-word) 1 flag>json exit then
    dup c@ 'f' = if s" false" (json-read-word) 0 flag>json exit then
    s" null" (json-read-word) json-null ;

\ Add a slot to the array in y, and return its address.
: (json-element) ( -- slot ) json-null y@ array-push  y@ array-cells 1- cells + ;
\ Read a name and a colon, and return the name's slot in the map in y. A later value replaces an earlier one.
: (json-member) ( at1 -- at2 slot )
    '"' (json-take?) 0= if dup s" expected a name in double quotes" (json-refuse) then
    (json-read-string) y@ map-at >r
    r@ @ if r@ @ json-null r@ ! json-free then
    (json-skip-space) ':' (json-take?) 0= if dup s" expected `:`" (json-refuse) then  r> ;
\ Start an array or an object in the slot in x. Leave its array or map in y, and its closing bracket in z.
: (json-open) ( at1 -- at2 )
    (json-depth) @ json-depth-limit = if dup s" arrays and objects are nested more than 1000 deep" (json-refuse) then
    dup c@ '[' = if array-new dup array>json ']' else map-new dup map>json '}' then z! x@ ! y!
    1+ (json-skip-space) ;
\ Take the comma after a part, and return false, or take the closing bracket in z, and return true.
: (json-closed?) ( at1 -- at2 flag )
    (json-skip-space) ',' (json-take?) if (json-skip-space) 0 exit then
    z@ (json-take?) 0= if dup z@ ']' = if s" expected `,` or `]`" else s" expected `,` or `}`" then (json-refuse) then 1 ;
\ Read a value into a slot.
: (json-read-value) ( at1 slot -- at2 )
    swap (json-skip-space)  dup c@ dup '[' <> swap '{' <> and if (json-read-scalar) rot ! exit then
    +L swap x! (json-open)  z@ (json-take?) 0= if
        1 (json-depth) +!
        begin  z@ ']' = if (json-element) else (json-member) then  recurse  (json-closed?) until
        -1 (json-depth) +!
    then -L ;

\ Holds the outermost value while it is read.
variable (json-root) ( -- addr )
\ Read the one value of a text into `(json-root)`.
: (json-read-all) ( text -- )
    (/json-padding) over (text-extend) dup (json-end) ! (/json-padding) 0 fill
    text@ drop dup (json-start) !  0 (json-depth) !
    (json-root) (json-read-value) (json-skip-space)
    dup (json-end) @ <> if s" expected the end of the text after the value" (json-refuse) else drop then ;
\ Have xt ( ... text -- ) fill a new text, and return the value that the text holds.
: (json-from) ( ... xt -- value )
    text-new dup >r swap catch dup if r@ text-free then throw
    json-null (json-root) !  r@ ['] (json-read-all) catch  r> text-free
    dup if (json-root) @ json-free then throw  (json-root) @ ;

\ Read a string that holds one JSON value. Throw if the string is not valid. The caller frees the value with `json-free`.
: json-parse ( addr u -- value ) ['] text+ (json-from) ;
\ Read the rest of a file as `json-parse` reads a string.
: json-read ( handle -- value ) ['] text-read (json-from) ;
