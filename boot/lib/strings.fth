\ Taking text apart and putting it together. A string here is an address and a length.

require heap   require loops   require array

\ Is it a blank or a control character?
: (white?) ( c -- f ) #33 < ;
\ Drop white space from the start.
: trim-left ( a n -- a n ) begin  dup 0= if exit then  over c@ (white?) 0= if exit then  1 /string  again ;
\ Drop white space from the end.
: trim-right ( a n -- a n ) begin  dup 0= if exit then  2dup + 1- c@ (white?) 0= if exit then  1-  again ;
\ Drop white space from both ends.
: trim ( a n -- a n ) trim-left trim-right ;
\ Turn the ASCII letters of a string to lower case, in place.
: lowercase ( a n -- a n ) dup ?for  over i + dup c@  dup 'A' - #26 u< if #32 + then  swap c!  ?next ;

\ Where the first c is, or the length.
: index-of ( a n c -- k ) +L z! y! x!  y@ ?for  x@ i + c@ z@ = if i unloop -L exit then  ?next  y@ -L ;
\ Cut a string at byte k, which is dropped.
: (cut) ( a n k -- rest n first n ) >r over r@ 2swap r> 1+ over min /string 2swap ;
\ What comes after the first c, and on top what comes before it.
: split-off ( a n c -- rest n first n ) >r 2dup r> index-of (cut) ;
\ Field k of a string whose fields are separated by c, counting from 0; empty if there are fewer.
: nth-field ( a n c k -- a n ) swap +L x!  ?for x@ split-off 2drop ?next  x@ split-off 2swap 2drop -L ;
\ The length of the word that a string starts with.
: (word-length) ( a n -- k ) dup ?for  over i + c@ (white?) if 2drop i unloop exit then  ?next nip ;
\ Run xt on each word of a string.
: each-word ( a n xt -- )
    >r begin  trim-left dup 0= if 2drop rdrop exit then
        2dup (word-length) (cut) 2swap r@ -rot >r >r +L execute -L r> r>
    again ;
\ A new array with the address and the length of each field.
: split ( a n c -- array )
    +L x! array-new y!  begin
        2dup x@ index-of over = z!  x@ split-off  swap y@ array-push y@ array-push
    z@ until  2drop y@ -L ;
\ Add the second string to the first, which is on the heap or is 0 0, and may move.
: (extend) ( a n a n -- a n ) +L y! x! z!  z@ y@ + resize throw  x@ over z@ + y@ move  z@ y@ + -L ;
\ Both strings, one after the other, on the heap.
: concat ( a n a n -- a n ) >r >r 0 0 2swap (extend) r> r> (extend) ;
\ The strings of such an array, with this string between them, on the heap.
: join ( array a n -- a n )
    +L z! y! x!  0 0 0 0 (extend)  x@ array-size 2 / ?for
        i if y@ z@ (extend) then  i 2 * dup x@ array@ swap 1+ x@ array@ (extend)
    ?next -L ;

\ The least number that a cell can hold.
-1 1 rshift invert constant (least) ( -- n )
\ Read decimal digits as a negative number, which has more room than a positive one.
: (negated) ( a n -- n f )
    +L y! x!  0 y@ ?for
        x@ i + c@ '0' - z!
        z@ #10 u< if dup (least) z@ + negate 1 rshift 5 / negate < else 1 then if 0 unloop -L exit then
        #10 * z@ -
    ?next  y@ 0> -L ;
\ Read a decimal number that may have a sign, and white space around it; false if it is none or does not fit.
: >integer ( a n -- n f )
    trim dup if over c@ else 0 then
    dup '-' = if drop 1 /string (negated) exit then  '+' = if 1 /string then
    (negated) >r negate dup 0< 0= r> and ;
\ The most characters in a decimal number.
#24 constant (/integer) ( -- n )
\ Where `integer>` ends its digits.
(/integer) allot (vh) @ constant (integer-end) ( -- a )
\ A number in decimal, until the next use of this word.
: integer> ( n -- a n )
    +L x! (integer-end) y!  x@ begin
        y@ 1- y!  dup 0< if negate then  dup 1 rshift 5 / tuck #10 * - '0' + y@ c!
    dup 0= until drop
    x@ 0< if y@ 1- y! '-' y@ c! then  y@ (integer-end) y@ - -L ;

\ Holds the address of the buffer for lines.
variable (line) ( -- a )
\ Holds its size.
variable (line-size) ( -- a )
\ Make that buffer twice as large, and a little more.
: (line-grow) ( -- ) (line-size) @ #64 + 2 *  (line) @ over resize throw (line) !  (line-size) ! ;
\ Read a line of any length, which stays until the next is read; false at the end of the file.
: next-line ( fh -- a n f )
    +L x! 0 y!  begin
        y@ (line-size) @ = if (line-grow) then
        (line) @ (line-size) @ y@ /string x@ read-line throw z!  y@ + y!
    y@ (line-size) @ < until  (line) @ y@  y@ z@ or 0 <>  -L ;
\ Run xt on each line of a file.
: each-line ( fh xt -- ) +L y! x!  begin  x@ next-line 0= if 2drop -L exit then  y@ +L execute -L  again ;
