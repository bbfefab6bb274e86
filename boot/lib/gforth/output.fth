\ Printing, keys and converting text to numbers.

\ Print a tab for each tab in a string, and a space for each other byte.
: typewhite ( c-addr u -- ) bounds ?do i c@ #tab = if #tab else bl then emit loop ;
\ Move the cursor n steps, with the letter that ends the escape sequence for each direction.
: (move-cursor) ( n forward backward -- )
    rot ?dup if  s\" \e[" type dup abs 0 dec.r  0> select emit  else 2drop then ;
\ Move the cursor right by dx columns and down by dy rows.
: at-deltaxy ( dx dy -- ) swap 'C' 'D' (move-cursor)  'B' 'A' (move-cursor) ;

\ Gforth colours its messages, but not when the output is a file or a pipe. These words never change the colour.

\ Return to the normal colour, which has no effect.
: default-color ( -- ) ;
\ Choose the colour of errors, which has no effect.
: error-color ( -- ) ;
\ Choose the colour of warnings, which has no effect.
: warning-color ( -- ) ;
\ Choose the colour of information, which has no effect.
: info-color ( -- ) ;
\ Choose the colour of success, which has no effect.
: success-color ( -- ) ;
\ Hide Gforth's status bar, which has no effect.
: -status ( -- ) ;
\ Show Gforth's status bar, which has no effect.
: +status ( -- ) ;

\ The Enter key.
#cr constant k-enter ( -- u )
\ The Backspace key.
#del constant k-backspace ( -- u )
\ The Tab key.
#tab constant k-tab ( -- u )
\ Function key 1.
k-f1 constant k1 ( -- u )
\ Function key 2.
k-f2 constant k2 ( -- u )
\ Function key 3.
k-f3 constant k3 ( -- u )
\ Function key 4.
k-f4 constant k4 ( -- u )
\ Function key 5.
k-f5 constant k5 ( -- u )
\ Function key 6.
k-f6 constant k6 ( -- u )
\ Function key 7.
k-f7 constant k7 ( -- u )
\ Function key 8.
k-f8 constant k8 ( -- u )
\ Function key 9.
k-f9 constant k9 ( -- u )
\ Function key 10.
k-f10 constant k10 ( -- u )
\ Function key 11.
k-f11 constant k11 ( -- u )
\ Function key 12.
k-f12 constant k12 ( -- u )

\ The most digits that a float needs to be read back exactly.
#17 constant (exact-digits) ( -- u )
\ The most zeros after the point with which `e.` prints no exponent.
3 constant (leading-zeros) ( -- u )
\ Print a finite r as a float literal with at most u1 digits. Up to u2 places before the point need no exponent.
: (literal.) ( u1 u2 -- ; F: r -- )
    (digits) third represent drop if '-' emit then {: u widest point :}
    u '0' (trim) 1 max {: used :}
    point (leading-zeros) negate widest 1+ within if
        (digits) used point min 0 max type  point used - (zeros)
        used point > if  '.' emit  point negate (zeros)  used point 0 max (fraction)  then  'e' emit
    else
        (digits) 1 type  used 1 > if '.' emit used 1 (fraction) then  'e' emit  point 1- 0 dec.r
    then ;
\ Print r as a float literal with no space, and at most u digits. One more digit is shown if that avoids an exponent.
: e.p ( u -- ; F: r -- )
    1 max (/digits) 1- min  (special?) if drop exit then  1+ {: widest :}
    fdup (digits) widest represent 2drop widest <> widest + widest (literal.) ;
\ Print r as a float literal with no space, and with the fewest digits that read back as r.
: e. ( F: r -- )
    (special?) ?exit  {: f: r :}
    (exact-digits) dup 1 do
        r i 0 ['] (literal.) >string-execute  over swap >float  swap free throw
        if r f= if drop i leave then then
    loop  r (exact-digits) (literal.) ;
\ Print r with an SI prefix such as `k` in place of an exponent, and a space.
: fp. ( F: r -- )
    (special?) ?exit  (significand) 1- 3 /modf {: places thousands :}
    precision places 1+ 2dup (whole) (fraction)
    thousands abs 8 > if 'E' emit thousands 3 * 0 dec.r
    else s" yzafpnum kMGTPEZY" drop 8 + thousands + c@ emit then  space ;

\ Convert a string to a float as `>float` does, with char as the decimal point.
: >float1 ( c-addr u char -- flag ; F: -- r | )
    -rot save-mem {: point text length :}
    text length bounds ?do  i c@ point = if '.' i c! else i c@ '.' = if 0 i c! then then  loop
    text length >float  text free throw ;
\ Accumulate the digits that start at c-addr1+1 into ud1, and return the address of the first other character.
: convert ( ud1 c-addr1 -- ud2 c-addr2 ) 1+ (max-counted) >number drop ;
\ Convert a counted string to a double. Throw -13 if the string is not a number.
: number ( c-addr -- d ) count s>number? 0= (e-undefined) and throw ;

\ Holds the most cells that `.s` prints.
variable maxdepth-.s ( -- a-addr )   9 maxdepth-.s !
\ Print the depth of the stack, and its top cells up to the limit in `maxdepth-.s`.
: .s ( -- ) '<' emit depth 0 .r ." > "  depth dup maxdepth-.s @ - 0 max +do i 1+ cells stk + ? loop ;
\ Print the stack as `.s` does.
: ... ( -- ) .s ;
\ Print the text up to the next quote to standard error if x is not 0 and `warnings` is on.
: warning" ( x "text" -- )
    ]] warnings @ 0<> and if [: ." cr ;] stderr outfile-execute then [[ ; (compiler)
\ Fail, to mark code that has not been written yet.
: !!fixme!! ( -- ) true abort" this code is unfinished" ;

\ Print one line of a dump.
: (dump-line) ( addr u -- )
    {: address u :}  address #12 (.hex) ." : "
    (/dump) 0 do
        i u < if address i + c@ 2 (.hex) space else 3 spaces then
        i 7 = if ." - " else i 3 and 3 = if space then then
    loop  address u bounds do i c@ dup bl #del within 0= if drop '.' then emit loop cr ;
\ Print u bytes of memory in hex and as text, starting on a new line.
: dump ( addr u -- ) cr begin dup 0> while 2dup (/dump) min (dump-line) (/dump) /string repeat 2drop ;

\ Return the word of the source that was parsed last.
: (lexeme) ( -- c-addr u ) source >in @ min -trailing  2dup bl scan-back nip /string ;
\ Return the source line, the word that was parsed last, the line's number and the file's name.
: input-error-data ( -- c-addr1 u1 c-addr2 u2 line c-addr3 u3 ) source (lexeme) sourceline# sourcefilename ;
\ Print string 1, and mark string 2, which must be a part of it.
: .error-line ( c-addr1 u1 c-addr2 u2 -- )
    {: line length part u :}
    line part over - type  ." >>>" part u type ." <<<"  line length part u + line - /string type ;
