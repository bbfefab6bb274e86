\ The terminal's cursor and its special keys.
\
\ This file is part of standard Forth's boot file and also of the family's library `common`, so it uses only words that
\ every dialect has.

\ The character that starts an escape sequence.
#27 constant (escape-char) ( -- char )
\ Start an escape sequence.
: (sequence) ( -- ) (escape-char) emit '[' emit ;
\ Print a number in an escape sequence, which is decimal whatever the base is.
: (.parameter) ( u -- ) dup 9 > if dup #10 / recurse then  #10 mod '0' + emit ;
\ Move the cursor. The top left corner is 0 0.
: at-xy ( column row -- ) (sequence) 0 max 1+ (.parameter) ';' emit  0 max 1+ (.parameter) 'H' emit ;
\ Return the width of the terminal in columns.
: cols ( -- n ) form nip ;
\ Return the height of the terminal in rows.
: rows ( -- n ) form drop ;
\ Clear the screen.
: page ( -- ) (sequence) ." 2J" (sequence) 'H' emit ;

\ A terminal sends an escape sequence for a special key. The key's code is $100 plus the last byte of the
\ sequence, or $200 plus the number in the sequence.

\ The up arrow.
$141 constant k-up ( -- u )
\ The down arrow.
$142 constant k-down ( -- u )
\ The right arrow.
$143 constant k-right ( -- u )
\ The left arrow.
$144 constant k-left ( -- u )
\ The End key.
$146 constant k-end ( -- u )
\ The Home key.
$148 constant k-home ( -- u )
\ The Insert key.
$202 constant k-insert ( -- u )
\ The Delete key.
$203 constant k-delete ( -- u )
\ The Page Up key.
$205 constant k-prior ( -- u )
\ The Page Down key.
$206 constant k-next ( -- u )
\ Function key 1.
$150 constant k-f1 ( -- u )
\ Function key 2.
$151 constant k-f2 ( -- u )
\ Function key 3.
$152 constant k-f3 ( -- u )
\ Function key 4.
$153 constant k-f4 ( -- u )
\ Function key 5.
$20F constant k-f5 ( -- u )
\ Function key 6.
$211 constant k-f6 ( -- u )
\ Function key 7.
$212 constant k-f7 ( -- u )
\ Function key 8.
$213 constant k-f8 ( -- u )
\ Function key 9.
$214 constant k-f9 ( -- u )
\ Function key 10.
$215 constant k-f10 ( -- u )
\ Function key 11.
$217 constant k-f11 ( -- u )
\ Function key 12.
$218 constant k-f12 ( -- u )
\ The bit that is set in a special key's code if Shift was held.
$1000 constant k-shift-mask ( -- u )
\ The bit that is set in a special key's code if Alt was held.
$2000 constant k-alt-mask ( -- u )
\ The bit that is set in a special key's code if Ctrl was held.
$4000 constant k-ctrl-mask ( -- u )

\ The base of the codes for keys that the last byte of an escape sequence identifies.
$100 constant (by-letter) ( -- u )
\ The base of the codes for keys that a number in an escape sequence identifies.
$200 constant (by-number) ( -- u )
\ Read a decimal number in an escape sequence, and the byte after the number.
: (parameter) ( -- n char ) 0 begin  key dup '0' - #10 u< 0= if exit then  '0' - swap #10 * +  again ;
\ Return the code of the key with number n. Terminals differ in the numbers for Home and End.
: (numbered-key) ( n -- u )
    dup 1 = over 7 = or if drop k-home exit then
    dup 4 = over 8 = or if drop k-end exit then  (by-number) + ;
\ Return the code of the key whose sequence ends in char. The Linux console sends `[` and a letter for F1 to F5.
: (lettered-key) ( char -- u )
    dup '[' <> if (by-letter) + exit then  drop key dup 'E' = if drop k-f5 else 'A' - k-f1 + then ;
\ Would `ekey` return at once?
: ekey? ( -- flag ) key? ;
\ Read a character or a special key.
: ekey ( -- x )
    key dup (escape-char) <> if exit then  key? 0= if exit then
    0 (peek-key) dup '[' <> swap 'O' <> and if exit then  key 2drop
    (parameter)                                 \ A `;` is followed by 1 plus the bits for Shift, Alt and Ctrl.
    dup ';' = if drop (parameter) swap 1- 7 and k-shift-mask * else 0 then >r   ( n char ) ( R: modifiers )
    dup '~' = if drop (numbered-key) else nip (lettered-key) then r> or ;
\ Is x, a result of `ekey`, a character?
: ekey>char ( x -- x flag ) dup (by-letter) u< ;
\ Is x, a result of `ekey`, a special key?
: ekey>fkey ( x -- x flag ) dup (by-letter) >= ;
