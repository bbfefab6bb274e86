\ Strings as address and length.

\ Fill with blanks.
: blank ( a n -- ) bl fill ;
\ Drop blanks from the end.
: -trailing ( a n -- a n ) begin dup while 2dup + 1- c@ bl = while 1- repeat then ;
\ Copy n bytes, starting with the first.
: cmove ( from to n -- )
    >r 2dup swap - r@ u< if r@ 0 do over i + c@ over i + c! loop 2drop else r@ move then rdrop ;
\ Copy n bytes, starting with the last.
: cmove> ( from to n -- )
    >r 2dup - r@ u< if 0 r@ 1- do over i + c@ over i + c! -1 +loop 2drop else r@ move then rdrop ;
\ Find the second string in the first, and give the rest of the first from there.
: search ( a n a n -- a n f ) 2over 2swap (search) dup 0< if drop false exit then /string true ;
\ Append to a counted string.
: +place ( a n str -- )
    2dup c@ + dup (max-counted) u> (e-too-long) and throw  over 2>r count + swap move 2r> c! ;
\ Are two names equal, whatever their case?
: (same?) ( a n a n -- f )
    {: a n b m :} n m <> if false exit then
    n 0 ?do a i + c@ toupper b i + c@ toupper <> if unloop false exit then loop true ;

\ Holds the newest substitution: the next older, its name and its text.
variable (substitutions) ( -- a )
\ Copy a string to the heap.
: (saved) ( a n -- a n ) dup allocate throw swap 2dup 2>r move 2r> ;
\ The address of the text of a substitution, or 0.
: (substitution) ( a n -- a|0 )
    (substitutions) begin @ dup while
        >r 2dup r@ cell+ 2@ (same?) r> swap
    until 3 cells + then nip nip ;
\ Set the text that `substitute` puts for a name.
: replaces ( a n name n -- )
    2dup (substitution) ?dup if nip nip dup cell+ @ >r else
        (saved) 5 cells allocate throw  (substitutions) @ over !  dup (substitutions) !
        dup >r cell+ 2! r> 3 cells +  0 >r
    then  >r (saved) r> 2!  r> ?dup if free throw then ;
\ Add text to a buffer; its count goes past its size if there is no room.
: (append) ( buffer size count a n -- buffer size count )
    {: buffer size count a n :}
    count n + size u<= if a buffer count + n move then  buffer size count n + ;
\ Copy a string, replacing each name between percent signs; k counts them, or is negative.
: substitute ( a n buffer size -- buffer n k )
    {: a n buffer size | k name :}
    a buffer size + u<  buffer a n + u<  and if buffer 0 (e-substitute) exit then
    buffer size 0 begin n while
        a c@ '%' = if a 1+ n 1- s" %" (search) else -1 then to name
        name 0> if
            a 1+ name (substitution) ?dup if 2@ k 1+ to k else a name 2 + then
        else a 1 then (append)
        a n name 2 + /string to n to a
    repeat
    tuck u< if drop 0 (e-substitute) else k then ;
\ Copy a string, doubling each percent sign.
: unescape ( a n buffer -- buffer n )
    dup 2swap bounds ?do
        i c@ '%' = if '%' over c! 1+ then  i c@ over c! 1+
    loop over - ;
