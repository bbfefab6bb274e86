\ Splitting, joining and converting text.
\
\ In this library a string is an address and a length, `addr u`, in every dialect. A word that returns part of a string
\ does not copy it, so the part is valid as long as the original is. A word that runs an xt opens a new locals frame
\ for it, so the xt is free to change x, y and z.

require heap   require loops   require array   require text

\ The first character that is not white space, which is the one after the blank.
#33 constant (first-visible) ( -- char )
\ Is the character a blank or a control character?
: (white?) ( char -- flag ) (first-visible) < ;
\ Remove white space from the start of a string.
: trim-left ( addr1 u1 -- addr2 u2 )
    begin  dup 0= if exit then  over c@ (white?) 0= if exit then  1 /string  again ;
\ Remove white space from the end of a string.
: trim-right ( addr u1 -- addr u2 )
    begin  dup 0= if exit then  2dup + 1- c@ (white?) 0= if exit then  1-  again ;
\ Remove white space from both ends of a string.
: trim ( addr1 u1 -- addr2 u2 ) trim-left trim-right ;
\ The number of ASCII letters in each case.
#26 constant (#letters) ( -- n )
\ The distance from an upper-case ASCII letter to its lower-case form.
'a' 'A' - constant (case-offset) ( -- n )
\ Convert the ASCII letters of a string to lower case, in place.
: lowercase ( addr u -- addr u )
    dup ?for
        over i + dup c@                                 ( addr u char-addr char )
        dup 'A' - (#letters) u< if (case-offset) + then  swap c!
    ?next ;

\ Convert the ASCII letters of a string to upper case, in place.
: uppercase ( addr u -- addr u )
    dup ?for  over i + dup c@  dup 'a' - (#letters) u< if (case-offset) - then  swap c!  ?next ;
\ Convert the letters of all alphabets to lower case, in place. The few whose length would change are left alone.
: fold-case ( addr u -- addr u ) 2dup (fold-case) ;

\ Are two strings the same?
: equal? ( addr1 u1 addr2 u2 -- flag ) compare 0= ;
\ Does the first string start with the second?
: starts-with? ( addr1 u1 addr2 u2 -- flag ) +L y! x!  y@ min x@ y@ equal? -L ;
\ Does the first string end with the second?
: ends-with? ( addr1 u1 addr2 u2 -- flag ) +L y! x!  dup y@ - 0 max /string x@ y@ equal? -L ;
\ Return the index at which the second string first occurs in the first string, or -1 if it does not occur.
: find-string ( addr1 u1 addr2 u2 -- index ) (search) ;
\ Does the second string occur in the first?
: contains? ( addr1 u1 addr2 u2 -- flag ) (search) 0 >= ;
\ Append to the text in z the part of a string before the string in x and y. Return what follows it, or false.
: (pass-over) ( addr1 u1 -- addr2 u2 flag )
    2dup x@ y@ (search) dup 0< y@ 0= or if drop 0 exit then
    >r over r@ z@ text+  r> y@ + /string 1 ;
\ Copy a string to the heap, with the new string in place of each occurrence of the old. The caller frees addr2.
: replace ( addr1 u1 old u-old new u-new -- addr2 u2 )
    >r >r +L y! x! text-new z!  begin                   ( addr u ) ( R: u-new new )
        (pass-over) dup if r> r@ over >r z@ text+ then
    0= until  rdrop rdrop  z@ text+  z@ text>string -L ;

\ Return the index of the first char in a string, or the string's length if there is none.
: index-of ( addr u char -- index ) +L z! y! x!  y@ ?for  x@ i + c@ z@ = if i unloop -L exit then  ?next  y@ -L ;
\ Cut a string at an index. Return the part after that byte, and on top the part before it.
: (cut) ( addr u index -- after u1 before u2 )
    >r over r@ 2swap                                    ( before u2 addr u ) ( R: index )
    r> 1+ over min /string 2swap ;
\ Cut a string at the first char. Return the part after it (empty if there is no char), and on top the part before.
: split-off ( addr u char -- after u1 before u2 ) >r 2dup r> index-of (cut) ;
\ Return field n, counting from 0, of a string whose fields are separated by char. A missing field is empty.
: nth-field ( addr1 u1 char n -- addr2 u2 )
    swap +L x!  ?for x@ split-off 2drop ?next           \ Skip n fields.
    x@ split-off 2swap 2drop -L ;
\ Return the number of bytes before the first white space in a string, or the string's length if there is none.
: (word-length) ( addr u1 -- u2 ) dup ?for  over i + c@ (white?) if 2drop i unloop exit then  ?next nip ;
\ Run xt ( addr u -- ) on each word of a string. Words are separated by white space.
: each-word ( addr u xt -- )
    >r begin
        trim-left dup 0= if 2drop rdrop exit then
        2dup (word-length) (cut) 2swap                  ( word u1 rest u2 ) ( R: xt )
        r@ -rot >r >r                                   ( word u1 xt ) ( R: xt u2 rest )
        +L execute -L r> r>                             ( rest u2 )
    again ;
\ Split at each char into a new array, with an address and a length for each field. Free it with `array-free`.
: split ( addr u char -- array )
    +L x! array-new y!  begin
        2dup x@ index-of over = z!                      \ z is true for the last field.
        x@ split-off  swap y@ array-push y@ array-push  ( rest u )
    z@ until  2drop y@ -L ;
\ Append the second string to the first, which is on the heap or is 0 0. The result replaces the first string.
: (extend) ( addr1 u1 addr2 u2 -- addr3 u3 )
    +L y! x! z!                                         ( addr1 )   \ x is addr2, y is u2, and z is u1.
    z@ y@ + resize throw                                ( addr3 )
    x@ over z@ + y@ move  z@ y@ + -L ;
\ Concatenate two strings into a new string on the heap. The caller frees addr3 with `free`.
: concat ( addr1 u1 addr2 u2 -- addr3 u3 ) >r >r 0 0 2swap (extend) r> r> (extend) ;
\ Join the strings of an array like the one from `split`, with addr1 u1 between them. Free addr2 with `free`.
: join ( array addr1 u1 -- addr2 u2 )
    +L z! y! x!  0 0 0 0 (extend)                       ( addr2 0 ) \ Even an empty result is on the heap.
    x@ array-size 2 / ?for
        i if y@ z@ (extend) then
        i 2 * dup x@ array@ swap 1+ x@ array@ (extend)
    ?next -L ;

\ The most negative number has no positive counterpart, so the conversions below take care to handle it. Both use
\ `1 rshift 5 /`, which divides an unsigned number by 10.

\ The most negative number that a cell can hold.
-1 1 rshift invert constant (least) ( -- n )
\ Convert decimal digits to the negative of their value. Return false for no digits, a non-digit or an overflow.
: (negated) ( addr u -- n flag )
    +L y! x!  0 y@ ?for                                 ( n )
        x@ i + c@ '0' - z!                              \ z is the next digit.
        z@ #10 u< if
            dup (least) z@ + negate 1 rshift 5 / negate <       \ Would 10n-z be less than `(least)`?
        else 1 then                                     ( n failed? )
        if 0 unloop -L exit then
        #10 * z@ -
    ?next  y@ 0> -L ;
\ Convert decimal text, which may have a sign and surrounding white space. Return false if it is invalid or too large.
: >integer ( addr u -- n flag )
    trim dup if over c@ else 0 then                     ( addr u first-char )
    dup '-' = if drop 1 /string (negated) exit then
    '+' = if 1 /string then
    (negated) >r negate dup 0< 0= r> and ;              \ A result that is still negative has overflowed.
\ The size of the buffer for `integer>`, which is enough for any number.
#24 constant (/integer) ( -- n )
\ The end of the buffer for `integer>`, which is filled from right to left.
(/integer) allot (vh) @ constant (integer-end) ( -- addr )
\ Convert a number to decimal text. The next call overwrites the string.
: integer> ( n -- addr u )
    +L x! (integer-end) y!  x@ begin                    \ x is n, and y is the address of the first character.
        y@ 1- y!  dup 0< if negate then
        dup 1 rshift 5 / tuck #10 * -                   ( quot digit )
        '0' + y@ c!
    dup 0= until drop
    x@ 0< if y@ 1- y! '-' y@ c! then  y@ (integer-end) y@ - -L ;

\ Convert decimal text, such as `-1.5` or `2e-3`, to a float. Return false and 0 if it is invalid or too large.
: >real ( addr u -- flag ; F: -- r ) (>real) ;
\ Convert a float to the shortest text that `>real` converts back to it. The next call overwrites the string.
: real> ( -- addr u ; F: r -- ) 0 'g' (real>string) ;

\ Holds the address of the line buffer, which is on the heap.
variable (line) ( -- addr )
\ Holds the size of the line buffer.
variable (line-size) ( -- addr )
\ Double the size of the line buffer, and add a little so that an empty buffer grows too.
: (line-grow) ( -- ) (line-size) @ #64 + 2 *  (line) @ over resize throw (line) !  (line-size) ! ;
\ Read a line of any length as UTF-8, or return false at the end of the file. The next call overwrites the string.
: next-line ( handle -- addr u flag )
    dup (as-text)  +L x! 0 y!  begin                    \ x is the file, and y is the length so far.
        y@ (line-size) @ = if (line-grow) then
        (line) @ (line-size) @ y@ /string x@ read-line throw z!  y@ + y!        \ z is false at the end of the file.
    y@ (line-size) @ < until                            \ A full buffer means that the line may continue.
    (line) @ y@  y@ z@ or 0 <>  -L ;
\ Run xt ( addr u -- ) on each line of an open file. The string is valid until the next line is read.
: each-line ( handle xt -- ) +L y! x!  begin  x@ next-line 0= if 2drop -L exit then  y@ +L execute -L  again ;
