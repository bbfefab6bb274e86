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

\ Convert field n to a float, with a decimal point or comma. Return false and 0 if it is no number, or is ambiguous.
: csv-number ( n csv -- flag ; F: -- r )
    dup csv-separator @ ';' = if ',' else '.' then >r  csv@             ( addr u ) ( R: usual-mark )
    2dup ',' index-of over <  r@ ',' = or if trim r@ (csv-rewrite) then  rdrop (>real) ;
