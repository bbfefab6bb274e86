\ Reading comma-separated values, as RFC 4180 describes them.
\
\ A reader is the address of a header on the heap, followed by a block of its file. It holds one record at a time, as a
\ text with the bytes of all the fields, and an array of the offsets at which the fields end.
\ The words in parentheses take the reader from the local x.

require array   require loops   require strings   require text

\ Return the address of the field that holds the file.
: (csv-file) ( -- addr ) x@ ;
\ Return the address of the field that points to the next byte of the block.
: (csv-at) ( -- addr ) x@ 2 cells + ;
\ Return the address of the field that points to the end of the block.
: (csv-end) ( -- addr ) x@ 3 cells + ;
\ Return the address of the field that holds the number of the line that is being read.
: (csv-lines) ( -- addr ) x@ 4 cells + ;
\ Return the address of the field that holds the line on which the record starts.
: (csv-first-line) ( -- addr ) x@ 5 cells + ;
\ Return the address of the field that holds the record's text.
: (csv-bytes) ( -- addr ) x@ 6 cells + ;
\ Return the address of the field that holds the array of offsets.
: (csv-offsets) ( -- addr ) x@ 7 cells + ;
\ Return the address of the field that holds the record's number of fields.
: (csv-size) ( -- addr ) x@ 8 cells + ;
\ Return the address of the field that holds the heading's number of fields, or 0.
: (csv-width) ( -- addr ) x@ 9 cells + ;
\ Return the address of the field that holds what the numbers so far have shown about their decimal mark.
: (csv-marks) ( -- addr ) x@ #10 cells + ;
\ The size of a reader's header.
#11 cells constant (/csv) ( -- n )
\ The size of a block.
$8000 constant (/csv-block) ( -- n )
\ Return the address of the block.
: (csv-block) ( -- addr ) x@ (/csv) + ;
\ Return the address of a reader's separator. The reader chooses one at the first record, unless you have stored one.
: csv-separator ( csv -- addr ) cell+ ;
\ Return the separator.
: (csv-separator) ( -- char ) x@ csv-separator @ ;

\ A line feed.
#10 constant (csv-lf) ( -- char )
\ A carriage return.
#13 constant (csv-cr) ( -- char )
\ A tab.
9 constant (csv-tab) ( -- char )
\ A blank.
#32 constant (csv-blank) ( -- char )
\ What `(csv-peek)` returns at the end of the file.
-1 constant (csv-eof) ( -- n )
\ Does the character end a line?
: (csv-newline?) ( char -- flag ) dup (csv-lf) = swap (csv-cr) = or ;

\ Read the next block, unless the last one was short, which shows that the file has ended.
: (csv-fill) ( -- )
    (csv-end) @ (csv-block) - (/csv-block) < if exit then
    (csv-file) @ (as-text)
    (csv-block) dup (/csv-block) (csv-file) @ fread + (csv-end) !  (csv-block) (csv-at) ! ;
\ Return the next byte without taking it.
: (csv-peek) ( -- char )
    (csv-at) @ (csv-end) @ = if (csv-fill)  (csv-at) @ (csv-end) @ = if (csv-eof) exit then then
    (csv-at) @ c@ ;
\ Take the byte that `(csv-peek)` has returned.
: (csv-skip) ( -- ) 1 (csv-at) +! ;
\ Take the next byte if it is char, and return true if so.
: (csv-take?) ( char -- flag ) (csv-peek) = dup if (csv-skip) then ;
\ Take a line end, if there is one: LF, CRLF or CR.
: (csv-newline) ( -- ) (csv-cr) (csv-take?) (csv-lf) (csv-take?) or if 1 (csv-lines) +! then ;
\ Return the first address in a range that holds char or a line end, or else the end of the range.
: (csv-scan) ( addr1 end char -- addr2 )
    +L z! y!  begin
        dup y@ = if -L exit then
        dup c@ dup z@ = swap (csv-newline?) or if -L exit then  1+
    again ;
\ Append to the record the bytes up to char, a line end or the end of the file.
: (csv-copy) ( char -- )
    >r begin
        (csv-at) @ dup (csv-end) @ r@ (csv-scan) dup (csv-at) !         ( start stop )
        over - (csv-bytes) @ text+
        (csv-at) @ (csv-end) @ < if rdrop exit then
    (csv-peek) (csv-eof) = until rdrop ;

\ The text of the latest error message.
text-new constant (csv-message) ( -- text )
\ Start a message about a line.
: (csv-complain) ( line -- )
    (csv-message) text-clear  s" line " (csv-message) text+  integer> (csv-message) text+  s" : " (csv-message) text+ ;
\ Fail with a message about a line.
: (csv-refuse) ( line addr u -- ) rot (csv-complain) (csv-message) text+  (csv-message) (fail-with) ;
\ Take any blanks, and return their number.
: (csv-blanks) ( -- n )
    0 begin  (csv-peek) dup (csv-blank) = swap (csv-separator) <> and 0= if exit then  (csv-skip) 1+  again ;
\ Append a line end inside quotes to the record, just as the file has it.
: (csv-copy-newline) ( -- )
    (csv-cr) (csv-take?) if (csv-cr) (csv-bytes) @ text-emit then
    (csv-lf) (csv-take?) if (csv-lf) (csv-bytes) @ text-emit then  1 (csv-lines) +! ;
\ Read a field from after its opening quote to after its closing quote.
: (csv-quoted) ( -- )
    (csv-lines) @ begin                                 ( opening-line )
        '"' (csv-copy)
        (csv-peek) (csv-eof) = if dup s" the quote that starts a field is never closed" (csv-refuse) then
        '"' (csv-take?) if
            '"' (csv-take?) 0= if drop exit then  '"' (csv-bytes) @ text-emit
        else (csv-copy-newline) then
    again ;
\ Fail unless a field ends here.
: (csv-expect-end) ( -- )
    (csv-peek) dup (csv-separator) = over (csv-eof) = or swap (csv-newline?) or if exit then
    (csv-lines) @ s" a field goes on after its closing quote; a quote inside quotes must be doubled" (csv-refuse) ;
\ Add the bytes that were appended since the last field to the record, as a field.
: (csv-add-field) ( -- )
    (csv-bytes) @ text@ nip  (csv-size) @ (csv-offsets) @               ( offset index array )
    2dup array-size < if array! else nip array-push then  1 (csv-size) +! ;
\ Read a field. Blanks around quotes are dropped, and other blanks are kept.
: (csv-field) ( -- )
    (csv-blanks) '"' (csv-take?) if
        drop (csv-quoted) (csv-blanks) drop (csv-expect-end)
    else
        ?for (csv-blank) (csv-bytes) @ text-emit ?next  (csv-separator) (csv-copy)
    then (csv-add-field) ;

\ Fail if the record has text in more fields than the heading has. The separator is then probably part of a value.
: (csv-check-width) ( -- )
    (csv-width) @ 0>  (csv-size) @ (csv-width) @ > and 0= if exit then
    (csv-bytes) @ text@  (csv-width) @ 1- (csv-offsets) @ array@ /string trim nip 0= if exit then
    (csv-first-line) @ s" this record has more fields than the table's first; does a value need quotes?" (csv-refuse) ;

\ The number of bytes from which the separator is chosen.
#4096 constant (/csv-sample) ( -- n )
\ Return the number of lines in the sample that have char outside quotes.
: (csv-score) ( char -- n )
    (csv-at) @ (csv-end) @ over - (/csv-sample) min  +L swap x! 0 y! 0 z!       \ y is true inside quotes.
    0 swap ?for                                         ( char n )      \ z is true once the line has counted.
        x@ i + c@ '"' = if y@ 0= y! then
        y@ 0= if
            x@ i + c@ (csv-newline?) if 0 z! then
            over x@ i + c@ = z@ 0= and if 1+ 1 z! then
        then
    ?next nip -L ;
\ Return whichever of two separators more lines have. The second wins a tie, unless no line has either.
: (csv-likelier) ( char1 char2 -- char ) over (csv-score) 1 max over (csv-score) > if drop else nip then ;
\ Return the separator that a first line such as `sep=;` names, and take that line. Return 0 if there is no such line.
: (csv-named) ( -- char|0 )
    (csv-end) @ (csv-at) @ - 5 > 0= if 0 exit then
    (csv-at) @ 4 s" sep=" compare 0=  (csv-at) @ 5 + c@ (csv-newline?) and 0= if 0 exit then
    (csv-at) @ 4 + c@  5 (csv-at) +! ;
\ Choose the separator. A comma is the likeliest to be part of a field, so it loses a tie.
: (csv-choose) ( -- )
    (csv-peek) drop  (csv-named) dup 0= if drop ',' ';' (csv-likelier) (csv-tab) (csv-likelier) then
    x@ csv-separator ! ;

\ Allocate a reader for an open file. The caller frees it with `csv-free`.
: csv-new ( handle -- csv )
    +L (/csv) (/csv-block) + allocate throw x!  x@ (/csv) 0 fill  (csv-file) !
    (csv-block) (/csv-block) + dup (csv-at) ! (csv-end) !  1 (csv-lines) !
    text-new (csv-bytes) !  array-new (csv-offsets) !  x@ -L ;
\ Free a reader. Its file stays open.
: csv-free ( csv -- ) +L x!  (csv-bytes) @ text-free  (csv-offsets) @ array-free  x@ free throw -L ;
\ Read the next record, or return false at the end of the file. Empty lines are skipped.
: csv-next ( csv -- flag )
    +L x!  (csv-separator) 0= if (csv-choose) then
    (csv-bytes) @ text-clear  0 (csv-size) !
    begin  (csv-newline)  (csv-peek) (csv-newline?) 0= until
    (csv-lines) @ (csv-first-line) !
    (csv-peek) (csv-eof) <> dup if  begin (csv-field) (csv-separator) (csv-take?) 0= until  (csv-check-width)  then -L ;
\ Run xt ( csv -- ) on each remaining record.
: csv-each ( csv xt -- ) +L y! x!  begin  x@ csv-next 0= if -L exit then  x@ y@ +L execute -L  again ;
\ Return the number of fields in the current record.
: csv-size ( csv -- n ) +L x! (csv-size) @ -L ;
\ Return the number of the line on which the current record starts.
: csv-line ( csv -- n ) +L x! (csv-first-line) @ -L ;
\ Are all the fields of the current record blank? Spreadsheets write an empty row in that way.
: csv-blank? ( csv -- flag ) +L x! (csv-bytes) @ text@ trim nip 0= -L ;
\ Return field n of the current record, counting from 0. A missing field is empty. `csv-next` overwrites the string.
: csv@ ( n csv -- addr u )
    +L x! y!  (csv-bytes) @ text@ drop
    y@ (csv-size) @ u< 0= if 0 -L exit then
    y@ (csv-offsets) @ array@  y@ if y@ 1- (csv-offsets) @ array@ /string then -L ;
\ Take the current record as the heading. It is then an error if a later record has more fields.
: csv-heading ( csv -- ) +L x!  (csv-size) @ (csv-width) ! -L ;
\ Append a name, in backquotes, to the message.
: (csv-mention) ( addr u -- ) '`' (csv-message) text-emit  (csv-message) text+  '`' (csv-message) text-emit ;
\ The most names of columns that a message lists.
#12 constant (#csv-names) ( -- n )
\ Append the current record's fields to the message.
: (csv-list) ( -- )
    (csv-size) @ (#csv-names) min ?for
        i if s" , " else s" ; the columns are " then (csv-message) text+  i x@ csv@ trim (csv-mention)
    ?next  (csv-size) @ (#csv-names) > if s"  and more" (csv-message) text+ then ;
\ Take the current record as the heading, and return the number of its field with this name. Throw if there is none.
: csv-column ( addr u csv -- n )
    dup csv-heading  +L x! z! y!
    (csv-size) @ ?for  i x@ csv@ trim y@ z@ compare 0= if i unloop -L exit then  ?next
    x@ csv-line (csv-complain)  s" there is no column named " (csv-message) text+
    y@ z@ (csv-mention) (csv-list)  (csv-message) (fail-with) 0 -L ;
