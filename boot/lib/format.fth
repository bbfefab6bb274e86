\ Formatting with a template.
\
\ The value for a template's last field is on top of the stack. So the parts of a template are formatted from right to
\ left, and each is inserted before the others. A template in a definition is compiled to the calls that do so.
\
\ A style is a cell with a field's flags in its low bits, and the field's letter above them.

require loops   require text   require strings

\ The flags of a field, in the order of their bits.
: (format-flags) ( -- addr u ) s" -^0+," ;
\ The flag `-`.
1 constant (at-left) ( -- bit )
\ The flag `^`.
2 constant (centred) ( -- bit )
\ The flag `0`.
4 constant (zero-filled) ( -- bit )
\ The flag `+`.
8 constant (always-signed) ( -- bit )
\ The flag `,`.
#16 constant (grouped) ( -- bit )
\ Return the letter of a style.
: (format-letter) ( style -- char ) 8 rshift ;
\ The width or the number of places of a field that takes it from the stack.
-1 constant (from-stack) ( -- n )
\ The number of places of a field that does not give one.
-2 constant (no-places) ( -- n )
\ The most decimal places.
#255 constant (most-places) ( -- n )

\ The text of the field that is being formatted.
text-new constant (format-field) ( -- text )
\ Holds the text that receives the result.
variable (format-result) ( -- addr )
\ Insert a string before the result so far.
: (format-string) ( addr u -- ) dup 0 (format-result) @ (text-gap) swap move ;
\ Insert n copies of a character into the field, at an index.
: (format-fill) ( n char index -- ) rot 0 max dup >r swap (format-field) (text-gap) r> rot fill ;

\ Is the character a decimal digit?
: (digit?) ( char -- flag ) '0' - #10 u< ;
\ Return the number of digits at the start of a string.
: (#digits) ( addr u1 -- u2 ) dup ?for  over i + c@ (digit?) 0= if 2drop i unloop exit then  ?next nip ;
\ Return 1 if the field starts with a sign, and otherwise 0.
: (#signs) ( -- n ) (format-field) text@ if c@ dup '-' = swap '+' = or 1 and else drop 0 then ;
\ Apply the flags `+` and `,` to the number in the field.
: (format-marks) ( style -- )
    dup (always-signed) and if 1 (#signs) - '+' 0 (format-fill) then
    (grouped) and 0= if exit then
    (format-field) text@ (#signs) /string (#digits)     ( u )
    dup 1- 3 / ?for  3 - 1 over (#signs) + ',' swap (format-fill)  ?next drop ;

\ Return the base that a letter stands for.
: (format-base) ( char -- n )
    dup 'x' = over 'X' = or if drop #16 exit then
    dup 'o' = if drop 8 exit then  'b' = if 2 else #10 then ;
\ Put an integer in the field. Only `%d` is signed.
: (format-integer) ( n style -- )
    +L x!  x@ (format-letter) (format-base) y!
    dup 0< x@ (format-letter) 'd' = and dup z! if negate then   \ z is true if there is a minus sign.
    begin
        0 y@ um/mod swap                                ( rest digit )
        dup 9 > if #10 - x@ (format-letter) 'X' = if 'A' else 'a' then else '0' then +
        1 0 (format-field) (text-gap) c!
    dup 0= until drop
    z@ if 1 '-' 0 (format-fill) then  x@ (format-marks) -L ;
\ Put a float in the field.
: (format-real) ( places style -- ; F: r -- )
    >r 0 max r@ (format-letter) (real>string) (format-field) text+  r> (format-marks) ;
\ Put a string in the field.
: (format-text) ( addr u style -- ) drop (format-field) text+ ;
\ Put a 0-terminated string in the field.
: (format-terminated) ( str style -- ) drop dup s-len (format-field) text+ ;
\ Put a Unicode character in the field.
: (format-character) ( u style -- ) drop (format-field) text-xemit ;
\ Does the field hold a number that has digits? Zeros before `inf` or `NaN` would look like a number.
: (has-digits?) ( -- flag ) (format-field) text@ (#signs) /string 2dup s" inf" equal? -rot s" NaN" equal? or 0= ;
\ Pad the field to a width, and move it to the result.
: (format-pad) ( width style -- )
    +L x!  dup 0> if (format-field) text@ (text-width) - then 0 max y!  \ y is the number of missing columns.
    x@ (at-left) and if y@ else x@ (centred) and if y@ 1+ 2 / else 0 then then z!       \ z of them go at the right.
    z@ #32 (format-field) text@ nip (format-fill)
    y@ z@ -  x@ (zero-filled) and if (has-digits?) else 0 then  if '0' (#signs) else #32 0 then (format-fill)
    (format-field) text@ (format-string)  (format-field) text-clear -L ;

\ Holds true if the template is to be compiled, and false if it is to be formatted now.
variable (format-compiles) ( -- addr )
\ Leave x for the next step, or compile code that does so.
: (format-push) ( x -- x | ) (format-compiles) @ if (literal) then ;
\ Run a step, or compile a call of the step.
: (format-step) ( ... xt -- ... ) (format-compiles) @ if (,) else execute then ;
\ Copy a string to data space.
: (format-keep) ( addr1 u -- addr2 u ) >r (vh) @  r@ cell / 1+ cells allot  tuck r@ move r> ;
\ Handle a part of a template that has no field.
: (format-plain) ( addr u -- )
    (format-compiles) @ if (format-keep) swap (literal) (literal) then  ['] (format-string) (format-step) ;

\ The error code for a mistake in a template.
#-24 constant (e-template) ( -- code )
\ Fail because of a mistake in a template.
: (format-refuse) ( addr u -- ) (e-template) -rot (fail) ;
\ Is the character in the string?
: (among?) ( char addr u -- flag ) rot over >r index-of r> < ;
\ Return the first character of a string, or 0 if the string is empty.
: (format-next) ( addr u -- addr u char ) dup if over c@ else 0 then ;
\ Parse the flags of a field.
: (parse-flags) ( addr1 u1 -- addr2 u2 flags )
    0 >r begin
        (format-next) dup (format-flags) (among?) 0= if drop r> exit then
        >r 1 (format-flags) r> index-of lshift r> or >r  1 /string
    again ;
\ Parse a width or a number of places, which may be missing or a `*`.
: (parse-count) ( addr1 u1 -- addr2 u2 n )
    (format-next) '*' = if 1 /string (from-stack) exit then
    2dup (#digits) dup 4 > if s" in a template, a width is at most 9999" (format-refuse) then
    >r over r@ >integer drop r> swap >r /string r> ;
\ Parse a field, which starts after its `%`.
: (parse-field) ( addr1 u1 -- addr2 u2 width places style )
    +L (parse-flags) z!  (parse-count) x!  (no-places) y!
    (format-next) '.' = if 1 /string (parse-count) y! then
    (format-next) dup s" duxXobcszfeg%n" (among?) 0= if
        s" in a template, `%` must lead to one of d u x X o b c s z f e g % n" (format-refuse)
    then
    dup s" fe" (among?) if y@ (most-places) > else y@ (no-places) <> then if
        s" in a template, only `%f` and `%e` have decimal places, and at most 255" (format-refuse)
    then
    dup s" duefg" (among?) 0=  z@ (grouped) and 0 <> and if
        s" in a template, the flag `,` is only for decimal numbers" (format-refuse)
    then
    8 lshift z@ or z!  1 /string x@ y@ z@ -L ;

\ The number of decimal places of a field that does not give one.
6 constant (usual-places) ( -- n )
\ Return the step that puts the value for a letter in the field.
: (format-converter) ( char -- xt )
    dup s" feg" (among?) if drop ['] (format-real) exit then
    dup s" c%n" (among?) if drop ['] (format-character) exit then
    dup 's' = if drop ['] (format-text) exit then
    'z' = if ['] (format-terminated) else ['] (format-integer) then ;
\ Handle the field whose width, places and style are in x, y and z.
: (format-value) ( ... -- ... )
    z@ (format-letter) '%' = if '%' (format-push) then
    z@ (format-letter) 'n' = if #10 (format-push) then
    z@ (format-letter) s" feg" (among?)  y@ (from-stack) <> and if
        y@ (no-places) = if (usual-places) else y@ then (format-push)
    then
    z@ (format-push)  z@ (format-letter) (format-converter) (format-step)
    x@ (from-stack) <> if x@ (format-push) then
    z@ (format-push)  ['] (format-pad) (format-step) ;
\ Handle all the parts of a template, the last first.
: (format-parts) ( ... addr u -- ... )
    dup 0= if 2drop exit then
    +L over c@ '%' = if
        1 /string (parse-field) z! y! x!  recurse  (format-value)
    else
        over x!  2dup '%' index-of y!  y@ /string recurse  x@ y@ (format-plain)
    then -L ;

\ Start a result in a text.
: (format-into) ( text -- ) dup text-clear (format-result) !  (format-field) text-clear ;
\ The number of results of `format` that are valid at once.
8 constant (#results) ( -- n )
\ The texts that `format` uses in turn.
array-new constant (results) ( -- array )
\ Holds the index of the text that `format` has used last.
variable (last-result) ( -- addr )
\ Start a result for `format`.
: (begin-format) ( -- )
    (results) array-size (#results) < if text-new (results) array-push then
    (last-result) @ 1+ (results) array-size mod dup (last-result) !  (results) array@ (format-into) ;
\ The text of a result that is printed at once.
text-new constant (printed) ( -- text )
\ Start a result that is printed at once.
: (begin-print) ( -- ) (printed) (format-into) ;
\ Return the result.
: (end-format) ( -- addr u ) (format-result) @ text@ ;
\ Print the result.
: (end-print) ( -- ) (end-format) type ;
\ Write the result to standard error.
: (end-eprint) ( -- ) (end-format) stderr fwrite drop ;
\ Fail with the result as the message.
: (end-fail) ( -- ) (format-result) @ (fail-with) ;
\ Run or compile the step xt1, the parts of a template, and the step xt2.
: (format-between) ( ... addr u xt1 xt2 compiles? -- ... )
    (format-compiles) !  >r (format-step) (format-parts) r> (format-step) ;

\ Format values by a template, and return the string, which stays valid during the next seven calls.
: format ( ... addr1 u1 -- addr2 u2 ) ['] (begin-format) ['] (end-format) 0 (format-between) ;
\ Format values by a template, and print the result.
: printf ( ... addr u -- ) ['] (begin-print) ['] (end-print) 0 (format-between) ;
\ Format values as `format` does, by the template up to the next quote.
: format" ( ... "template" -- addr u )
    (template) ['] (begin-format) ['] (end-format) (compiling?) (format-between) ; immediate
\ Print values as `printf` does, by the template up to the next quote.
: printf" ( ... "template" -- ) (template) ['] (begin-print) ['] (end-print) (compiling?) (format-between) ; immediate
\ Write values to standard error, by the template up to the next quote.
: eprintf" ( ... "template" -- ) (template) ['] (begin-print) ['] (end-eprint) (compiling?) (format-between) ; immediate
\ Throw -261, with a message that is formatted by the template up to the next quote.
: fail" ( ... "template" -- ) (template) ['] (begin-print) ['] (end-fail) (compiling?) (format-between) ; immediate
