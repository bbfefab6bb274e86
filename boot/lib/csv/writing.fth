\ Writing comma-separated values.

\ Holds the separator that `csv-field` prints, which is a comma at first.
variable csv-output-separator ( -- addr )
',' csv-output-separator !
\ Holds the number of fields in the record that is being printed.
variable (csv-printed) ( -- addr )
\ Holds true if the last field that was printed is empty.
variable (csv-was-empty) ( -- addr )

\ Must a field with this character be quoted? A reader that chooses the separator itself must not be misled.
: (csv-special?) ( char -- flag )
    +L x!  x@ '"' =  x@ ',' = or  x@ ';' = or  x@ (csv-blank) < or  x@ csv-output-separator @ = or -L ;
\ Must a field be quoted? Some readers drop the blanks at the ends of a field that is not.
: (csv-needs-quotes?) ( addr u -- flag )
    2dup trim nip over < -rot ?for  dup i + c@ (csv-special?) rot or swap  ?next drop ;
\ Print a string with each quote doubled.
: (csv-escape) ( addr u -- ) ?for  dup i + c@ dup emit '"' = if '"' emit then  ?next drop ;
\ Print a field, with an apostrophe before it if the flag is true.
: (csv-print) ( addr u flag -- )
    +L z! y! x!  (csv-printed) @ if csv-output-separator @ emit then  1 (csv-printed) +!  y@ 0= (csv-was-empty) !
    x@ y@ (csv-needs-quotes?) dup if '"' emit then  z@ if ''' emit then
    if x@ y@ (csv-escape) '"' emit else x@ y@ type then -L ;
\ The first byte of the full-width forms of `=`, `+` and `-` in UTF-8.
$EF constant (csv-wide-lead) ( -- char )
\ Does a string start with a letter and have no digit? A spreadsheet takes that for neither a formula nor a date.
: (csv-wordy?) ( addr u -- flag )
    over c@ dup $20 or 'a' - #26 u<  over $80 >= rot (csv-wide-lead) <> and or
    -rot ?for  dup i + c@ '0' - #10 u< 0= rot and swap  ?next drop ;

\ Print a field of a record, in quotes if it needs them.
: csv-field ( addr u -- ) 0 (csv-print) ;
\ Print a field so that a spreadsheet takes it as text. What might be a formula, a number or a date gets an apostrophe.
: csv-text ( addr u -- ) dup if 2dup (csv-wordy?) 0= else 0 then (csv-print) ;
\ End a record with CRLF.
: csv-end ( -- )
    (csv-printed) @ 1 = (csv-was-empty) @ and if '"' emit '"' emit then        \ An empty line is no record.
    (csv-cr) emit (csv-lf) emit  0 (csv-printed) ! ;
