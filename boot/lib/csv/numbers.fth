\ Numbers as spreadsheets write them.
\
\ A point or a comma is called a mark. A mark either comes before the decimals or separates groups of three digits.
\ The words in parentheses take the number's string from the locals x and y.

\ Is the character a point or a comma?
: (csv-mark?) ( char -- flag ) dup '.' = swap ',' = or ;
\ Is there a digit at an index?
: (csv-digit?) ( index -- flag ) dup y@ u< if x@ + c@ '0' - #10 u< else drop 0 then ;
\ Could the mark at an index separate groups? It then has a digit before it, and exactly three after it.
: (csv-groups?) ( index -- flag )
    dup 1- (csv-digit?)  3 ?for over i + 1+ (csv-digit?) and ?next  swap 4 + (csv-digit?) 0= and ;
\ Return the index of the last mark, or -1.
: (csv-last-mark) ( -- index ) -1 y@ ?for  x@ i + c@ (csv-mark?) if drop i then  ?next ;
\ Is the mark at an index the only one, and might it separate thousands as well as decimals, as in `1,234`?
: (csv-ambiguous?) ( index -- flag ) x@ over >integer drop abs 1- #999 u<  swap (csv-groups?) and ;
\ Return the index of the mark before the decimals, or -1 if there is none. Return false if that is in doubt.
: (csv-decimals) ( usual-mark -- index flag )
    (csv-last-mark) dup 0< if nip 1 exit then
    x@ y@ rot dup z! x@ + c@ index-of z@ < if drop -1 1 exit then       \ A mark that repeats separates groups.
    x@ z@ + c@ = z@ swap if 1 else dup (csv-ambiguous?) 0= then ;
\ The text of a number that has been rewritten.
text-new constant (csv-digits) ( -- text )
\ Rewrite a number with a decimal point and no groups. The result is empty if the marks make no sense.
: (csv-rewrite) ( addr1 u1 usual-mark -- addr2 u2 )
    +L -rot y! x!  (csv-digits) text-clear  (csv-decimals) swap z!      ( valid? )
    y@ ?for
        i z@ = if '.' (csv-digits) text-emit else
            x@ i + c@ dup (csv-mark?) if drop if i (csv-groups?) else 0 then else (csv-digits) text-emit then
        then
    ?next  (csv-digits) text@ rot 0= if drop 0 then -L ;

\ The bit for a number such as `1.234` that has been read as a fraction, because it has the usual mark.
1 constant (csv-assumed) ( -- bit )
\ The bit for a number that has the other mark before its decimals.
2 constant (csv-unusual) ( -- bit )
\ Return the bit for what a number shows about its file's decimal mark, or 0.
: (csv-evidence) ( addr u usual-mark -- bit )
    +L -rot y! x!  dup (csv-decimals) over 0 >= and 0= if 2drop 0 -L exit then          ( usual-mark index )
    tuck x@ + c@ <> if drop (csv-unusual) else (csv-ambiguous?) (csv-assumed) and then -L ;
\ Record a bit of evidence. Return false if the file has then shown both kinds, so that the assumption may be wrong.
: (csv-consistent?) ( bit csv -- flag )
    +L x!  dup (csv-marks) @ or dup (csv-marks) ! -L  (csv-assumed) (csv-unusual) or <>  swap 0= or ;

\ Convert field n to a float, with a decimal point or comma. Return false and 0 if it is no number, or is ambiguous.
: csv-number ( n csv -- flag ; F: -- r )
    +L dup x!  csv@ trim z! y!  (csv-separator) ';' = if ',' else '.' then >r           ( R: usual-mark )
    y@ z@  2dup ',' index-of over <  r@ ',' = or if r@ (csv-rewrite) then  (>real)
    dup if
        y@ z@ r@ (csv-evidence) x@ (csv-consistent?) 0= if drop 0 0 (>real) then
    then rdrop -L ;
