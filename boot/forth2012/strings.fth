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
\ Are two strings equal?
: str= ( a n a n -- f ) compare 0= ;
\ Does the first string come before the second?
: str< ( a n a n -- f ) compare 0< ;
\ Does the first string start with the second?
: string-prefix? ( a n a n -- f ) rot over min -rot str= ;
\ Does the first string end with the second?
: string-suffix? ( a n a n -- f ) 2swap dup fourth - 0 max /string str= ;
\ The number of leading characters that equal c if f is true, or that differ from c if f is false.
: (leading) ( a n c f -- k )
    {: a n c f :}  n 0 max  dup 0 ?do  a i + c@ c =  f <> if drop i leave then  loop ;
\ Drop characters up to the first c.
: scan ( a n c -- a n ) third third rot false (leading) /string ;
\ Drop each c from the start.
: skip ( a n c -- a n ) third third rot true (leading) /string ;
\ What comes before the first c, and what comes after it.
: $split ( a n c -- a n a n )
    {: a n c :} a n c false (leading) {: k :}  a k  a n  k 1+ n min /string ;
\ The text of a string that ends with a 0.
: cstring>sstring ( str -- a n ) dup s-len ;
\ Copy a string to the heap.
: save-mem ( a n -- a n ) dup allocate throw swap 2dup 2>r move 2r> ;
\ Add the second string to the first, which is on the heap and may move.
: append ( a n a n -- a n ) {: a n b m :} a n m + resize throw  b over n + m move  n m + ;
\ Both strings, one after the other, on the heap.
: s+ ( a n a n -- a n ) 2swap save-mem 2swap append ;
\ Append to a counted string.
: +place ( a n str -- )
    2dup c@ + dup (max-counted) u> (e-too-long) and throw  over 2>r count + swap move 2r> c! ;
\ Like `compare`, whatever the ASCII case.
: capscompare ( a n a n -- n )
    {: a n b m :} n m min 0 ?do  a i + c@ toupper b i + c@ toupper - ?dup if sgn unloop exit then  loop n m - sgn ;
\ Are two names equal, whatever their case?
: (same?) ( a n a n -- f ) third over = if capscompare 0= else 2drop 2drop false then ;

\ The text of a string variable, which holds 0 or the address of a length and its bytes on the heap.
: $@ ( var -- a n ) @ dup if @+ else 0 then ;
\ Empty a string variable.
: $free ( var -- ) dup @ ?dup if free throw then off ;
\ The same as `$free`.
: $off ( var -- ) $free ;
\ The length of a string variable.
: $@len ( var -- n ) $@ nip ;
\ Fail unless all the bytes of a string exist.
: (readable) ( a n -- ) over swap move ;
\ Store a copy of a string in a string variable.
: $! ( a n var -- )
    {: a n var :} a n (readable)  n cell+ allocate throw {: new :}
    n new !  a new cell+ n move  var $free  new var ! ;
\ Give a string variable room for n bytes. `resize` leaves room to spare, so growing by steps takes linear time.
: ($room) ( n var -- )
    {: n var :} var $@len  var @ n cell+ resize throw  dup var !  ! ;
\ Does a string start within the text of a string variable?
: (in$?) ( a var -- f ) $@ bounds swap within ;
\ Insert a string in a string variable, before byte k.
: $ins ( a n var k -- )
    {: a n var k :}  a n (readable)
    a var (in$?) if  a n save-mem over swap var k recurse  free throw exit  then
    var $@len dup k umin {: length at :}  length n + var ($room)
    var $@ at /string over n + swap move  a var $@ drop at + n move  n var @ +! ;
\ Append to a string variable.
: $+! ( a n var -- ) dup $@len $ins ;
\ Append a character to a string variable.
: c$+! ( c var -- ) dup $@len 1+ over ($room)  tuck $@ + c!  1 swap @ +! ;
\ Delete n bytes of a string variable, from byte k on.
: $del ( var k n -- )
    {: var k n :} var @ 0= if 0 0 var $! then
    var $@ k over umin /string  n over umin {: a rest cut :}
    a cut + a rest cut - move  cut negate var @ +!  var $@len var ($room) ;
\ Take a minus from the start of a string.
: (minus) ( a n -- a n f ) 2dup s" -" string-prefix? dup >r negate /string r> ;
\ Take a prefix from the start of a number, and give the base that it stands for.
: (prefix) ( a n -- a n base )
    2dup s" 0x" string-prefix? if 2 /string #16 exit then
    dup 0> if over c@ else 0 then case
        '$' of #16 endof  '#' of #10 endof  '&' of #10 endof  '%' of 2 endof
        drop base @ exit
    endcase >r 1 /string r> ;
\ Holds the number of digits after the dot of the string that `s>number?` read last, or -1.
variable dpl ( -- a )
\ Read digits, and any dots among them.
: (digits>) ( a n -- ud f )
    dpl on  2dup '.' skip nip 0= if 2drop 0. false exit then
    0. 2swap begin >number 2dup s" ." string-prefix? while 1 /string dup dpl ! repeat nip 0= ;
\ Read a string as a double; f says whether all of it is a number.
: s>number? ( a n -- d f )
    2dup s" '" string-prefix? if dpl on (number) if 0 true else 0. false then exit then
    (minus) >r (prefix) >r (minus) r> swap >r  ['] (digits>) swap base-execute  -rot 2r> or (?dnegate) rot ;
\ What `snumber?` says of the number that was read last: -1 with no dot, and else 1 more than the digits after it.
: (number-kind) ( -- n ) dpl @ dup 0>= - ;
\ Read a string as a cell, giving -1, or as a double, giving a positive number; or give 0.
: snumber? ( a n -- 0 | n -1 | d k )
    s>number? (number-kind) and {: d: number kind :}
    kind 0> if number then  kind 0< if number d>s then  kind ;
\ Read as much of a string as is a number.
: s>number ( a n -- d ) s>number? drop ;

\ The substitutions are a hash table. Each is the next of its bucket, its name and its text.
\ Holds the address of the buckets and their number, which is 0 or a power of 2.
2variable (buckets) ( -- a )
\ Holds the number of substitutions.
variable (#substitutions) ( -- a )
\ The bytes in a substitution.
5 cells constant (/substitution) ( -- n )
\ The address of a substitution's name.
: (its-name) ( substitution -- a ) cell+ ;
\ The address of a substitution's text.
: (its-text) ( substitution -- a ) 3 cells + ;
\ A hash of a name that ignores ASCII case.
: (name-hash) ( a n -- u ) 0 -rot bounds ?do  i c@ toupper xor $01000193 *  loop  dup #15 rshift xor ;
\ The bucket for a name.
: (bucket) ( a n -- a ) (name-hash)  (buckets) 2@ 1- rot and th ;
\ Put a substitution in its bucket.
: (file-away) ( substitution -- ) dup (its-name) 2@ (bucket)  2dup @ swap !  ! ;
\ Make about four times as many buckets.
: (more-buckets) ( -- )
    (buckets) 2@ dup 4 max 4 * {: old count larger :}
    larger cells allocate throw  dup larger cells erase  larger (buckets) 2!
    count 0 ?do  old i th@ begin ?dup while dup @ swap (file-away) repeat  loop
    old if old free throw then ;
\ The address of the text of a substitution, or 0.
: (substitution) ( a n -- a|0 )
    {: a n :} (#substitutions) @ 0= if 0 exit then
    a n (bucket) begin @ dup while  dup (its-name) 2@ a n (same?) until (its-text) then ;
\ Add a substitution with no text, and give the address of that.
: (new-substitution) ( a n -- a )
    (buckets) 2@ nip (#substitutions) @ = if (more-buckets) then
    save-mem (/substitution) allocate throw {: new :}
    new (its-name) 2!  0 0 new (its-text) 2!  new (file-away)  1 (#substitutions) +!  new (its-text) ;
\ Set the text that `substitute` puts for a name.
: replaces ( a n name n -- )
    2swap save-mem {: d: name d: text :}
    name (substitution) ?dup 0= if name (new-substitution) then
    dup 2@ drop ?dup if free throw then  text rot 2! ;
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
