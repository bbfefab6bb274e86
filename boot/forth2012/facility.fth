\ The terminal and the calendar.

\ Would `key` return at once?
: key? ( -- f ) key? negate ;
\ Would `emit` return at once?
: emit? ( -- f ) true ;
\ Move the cursor; the top left corner is 0 0.
: at-xy ( column row -- ) s\" \e[" type 1+ 0 dec.r ';' emit 1+ 0 dec.r 'H' emit ;
\ The width of the terminal.
: cols ( -- n ) form nip ;
\ The height of the terminal.
: rows ( -- n ) form drop ;
\ Clear the screen.
: page ( -- ) s\" \e[2J\e[H" type ;

\ A special key is $100 and the last byte of its escape sequence, or $200 and its number.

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
\ The bit of a special key that says Shift was held.
$1000 constant k-shift-mask ( -- u )
\ The bit of a special key that says Alt was held.
$2000 constant k-alt-mask ( -- u )
\ The bit of a special key that says Ctrl was held.
$4000 constant k-ctrl-mask ( -- u )

\ What is added to the last byte of a special key's sequence.
$100 constant (by-letter) ( -- u )
\ What is added to a special key's number.
$200 constant (by-number) ( -- u )
\ Read the digits of an escape sequence, and the byte after them.
: (parameter) ( -- n c ) 0 begin key dup '0' - 10 u< while '0' - swap 10 * + repeat ;
\ The key that a number stands for; terminals differ in those for Home and End.
: (numbered-key) ( n -- u )
    case  1 of k-home endof  7 of k-home endof  4 of k-end endof  8 of k-end endof  (by-number) + 0  endcase ;
\ The key that a last byte stands for. The Linux console sends `[` and a letter for F1 to F5.
: (lettered-key) ( c -- u )
    dup '[' <> if (by-letter) + exit then  drop key dup 'E' = if drop k-f5 else 'A' - k-f1 + then ;
\ Would `ekey` return at once?
: ekey? ( -- f ) key? ;
\ Read a character or a special key.
: ekey ( -- x )
    key dup #esc <> if exit then  key? 0= if exit then
    0 (peek-key) dup '[' <> swap 'O' <> and if exit then  key 2drop
    (parameter) dup ';' = if drop (parameter) swap 1- 7 and k-shift-mask * else 0 then >r
    dup '~' = if drop (numbered-key) else nip (lettered-key) then r> or ;
\ Is it a character?
: ekey>char ( x -- x f ) dup (by-letter) u< ;
\ Is it a special key?
: ekey>fkey ( x -- x f ) dup (by-letter) >= ;

\ There are 719468 days from March of year 0 to 1970, 146097 in four centuries,
\ 1461 in four years, and 153 in five months.

\ The date so many days after 1970, reckoned in years that start in March.
: (date) ( days -- day month year )
    719468 + 4 * 3 + 146097 /mod 100 * swap         \ whole centuries, and the rest
    3 or 1461 /mod rot + swap                       \ the year, and the rest
    4 / 5 * 2 + 153 /mod swap 5 / 1+ -rot           \ the day, the year, and months since March
    2 + 12 /mod rot + swap 1+ swap ;
\ The local time and date.
: time&date ( -- second minute hour day month year )
    utime 1000000 ud/mod rot drop (zone) m+  86400 um/mod >r  60 /mod 60 /mod  r> (date) ;
