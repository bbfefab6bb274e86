\ Strings.
\
\ A string is an address and a length in bytes.

\ Fill u bytes with spaces.
: blank ( c-addr u -- ) bl fill ;
\ Remove the spaces from the end of a string.
: -trailing ( c-addr u1 -- c-addr u2 ) begin dup while 2dup + 1- c@ bl = while 1- repeat then ;

\ `cmove` and `cmove>` loop over the bytes only where an overlap makes the result differ from that of `move`.

\ Copy u bytes one at a time, starting with the first byte.
: cmove ( from to u -- )
    >r 2dup swap - r@ u< if r@ 0 do over i + c@ over i + c! loop 2drop else r@ move then rdrop ;
\ Copy u bytes one at a time, starting with the last byte.
: cmove> ( from to u -- )
    >r 2dup - r@ u< if 0 r@ 1- do over i + c@ over i + c! -1 +loop 2drop else r@ move then rdrop ;
\ Find string 2 in string 1. Return string 1 from the match on and true, or all of string 1 and false.
: search ( c-addr1 u1 c-addr2 u2 -- c-addr3 u3 flag ) 2over 2swap (search) dup 0< if drop false exit then /string true ;
\ Are two strings equal?
: str= ( c-addr1 u1 c-addr2 u2 -- flag ) compare 0= ;
\ Does the first string sort before the second?
: str< ( c-addr1 u1 c-addr2 u2 -- flag ) compare 0< ;
\ Does the first string start with the second?
: string-prefix? ( c-addr1 u1 c-addr2 u2 -- flag ) rot over min -rot str= ;
\ Does the first string end with the second?
: string-suffix? ( c-addr1 u1 c-addr2 u2 -- flag ) 2swap dup fourth - 0 max /string str= ;
\ Count the leading bytes that equal char if flag is true, or that differ from char if flag is false.
: (leading) ( c-addr u1 char flag -- u2 )
    {: text length wanted equal? :}
    length 0 max  dup 0 ?do  text i + c@ wanted =  equal? <> if drop i leave then  loop ;
\ Return the rest of a string from the first char on. The result is empty if char does not occur.
: scan ( c-addr1 u1 char -- c-addr2 u2 ) third third rot false (leading) /string ;
\ Remove every leading char from a string.
: skip ( c-addr1 u1 char -- c-addr2 u2 ) third third rot true (leading) /string ;
\ Split a string into the parts before and after the first char.
: $split ( c-addr1 u1 char -- c-addr1 u2 c-addr3 u3 )
    {: text length separator :}  text length separator false (leading) {: at :}
    text at  text length  at 1+ length min /string ;
\ Return the address and length of a string that ends with a 0 byte.
: cstring>sstring ( c-addr -- c-addr u ) dup s-len ;
\ Copy a string to the heap. The caller frees c-addr2.
: save-mem ( c-addr1 u -- c-addr2 u ) dup allocate throw swap 2dup 2>r move 2r> ;
\ Append string 2 to string 1, which must be on the heap and may move. The caller frees only c-addr3.
: append ( c-addr1 u1 c-addr2 u2 -- c-addr3 u3 )
    {: c-addr1 u1 c-addr2 u2 :}  c-addr1 u1 u2 + resize throw  c-addr2 over u1 + u2 move  u1 u2 + ;
\ Join two strings in a new string on the heap. The caller frees c-addr3.
: s+ ( c-addr1 u1 c-addr2 u2 -- c-addr3 u3 ) 2swap save-mem 2swap append ;
\ Append a string to the counted string at c-addr2.
: +place ( c-addr1 u c-addr2 -- )
    2dup c@ + dup (max-counted) u> (e-too-long) and throw  over 2>r count + swap move 2r> c! ;
\ Compare two strings as `compare` does, but ignore ASCII case.
: capscompare ( c-addr1 u1 c-addr2 u2 -- n )
    {: c-addr1 u1 c-addr2 u2 :}
    u1 u2 min 0 ?do  c-addr1 i + c@ toupper c-addr2 i + c@ toupper - ?dup if sgn unloop exit then  loop
    u1 u2 - sgn ;
\ Are two strings equal, ignoring ASCII case?
: (same?) ( c-addr1 u1 c-addr2 u2 -- flag ) third over = if capscompare 0= else 2drop 2drop false then ;

\ A string variable, `var` in stack comments, is a cell that owns a string on the heap. The cell holds 0, or
\ the address of a length cell that the bytes follow.

\ Return the text of a string variable. The text may move when the variable changes.
: $@ ( var -- c-addr u ) @ dup if @+ else 0 then ;
\ Free the text of a string variable, and leave the variable empty.
: $free ( var -- ) dup @ ?dup if free throw then off ;
\ Free the text of a string variable, as `$free` does.
: $off ( var -- ) $free ;
\ Return the length of a string variable's text.
: $@len ( var -- u ) $@ nip ;
\ Fail unless every byte of a string is in valid memory.
: (readable) ( c-addr u -- ) over swap move ;
\ Store a heap copy of a string in a string variable, and free the old text. `$free` frees the copy.
: $! ( c-addr u var -- )
    {: c-addr u var :} c-addr u (readable)  u cell+ allocate throw {: new :}
    u new !  c-addr new cell+ u move  var $free  new var ! ;
\ Make room for u bytes in a string variable. `resize` leaves spare room, so repeated growth takes linear time.
: ($room) ( u var -- )
    {: u var :} var $@len  var @ u cell+ resize throw  dup var !  ! ;
\ Is the address inside the text of a string variable?
: (in$?) ( c-addr var -- flag ) $@ bounds swap within ;
\ Insert a string into a string variable, before the byte at offset.
: $ins ( c-addr u var offset -- )
    {: c-addr u var offset :}  c-addr u (readable)
    c-addr var (in$?) if                        \ Growing may move the variable's own text, so insert a copy.
        c-addr u save-mem over swap var offset recurse  free throw exit
    then
    var $@len dup offset umin {: length at :}  length u + var ($room)
    var $@ at /string over u + swap move        \ Move the tail out of the way.
    c-addr var $@ drop at + u move  u var @ +! ;
\ Append a string to a string variable.
: $+! ( c-addr u var -- )
    {: c-addr u var :} var $@len {: length :}
    c-addr var (in$?) if c-addr u var length $ins exit then
    c-addr u (readable)  length u + var ($room)  c-addr var $@ + u move  u var @ +! ;
\ Append a character to a string variable.
: c$+! ( char var -- ) dup $@len 1+ over ($room)  tuck $@ + c!  1 swap @ +! ;
\ Delete u bytes from a string variable, starting at offset.
: $del ( var offset u -- )
    {: var offset u :} var @ 0= if 0 0 var $! then
    var $@ offset over umin /string  u over umin {: at rest cut :}
    at cut + at rest cut - move  cut negate var @ +!  var $@len var ($room) ;

\ Converting strings to numbers.

\ Remove a leading minus sign from a string, and return true if there was a sign.
: (minus) ( c-addr1 u1 -- c-addr2 u2 flag ) 2dup s" -" string-prefix? dup >r negate /string r> ;
\ Remove a prefix such as `$` from a number, and return the prefix's base, or else the current base.
: (prefix) ( c-addr1 u1 -- c-addr2 u2 base )
    2dup s" 0x" string-prefix? if 2 /string #16 exit then
    dup 0> if over c@ else 0 then case
        '$' of #16 endof  '#' of #10 endof  '&' of #10 endof  '%' of 2 endof
        drop base @ exit
    endcase >r 1 /string r> ;
\ Holds the number of digits after the dot in the last string that `s>number?` read, or -1 for no dot.
variable dpl ( -- a-addr )
\ Convert digits that may have dots among them, and set `dpl`. Return true if the whole string converts.
: (digits>) ( c-addr u -- ud flag )
    dpl on  2dup '.' skip nip 0= if 2drop 0. false exit then
    0. 2swap begin >number 2dup s" ." string-prefix? while 1 /string dup dpl ! repeat nip 0= ;
\ Convert a string to a double. The flag is true if the whole string is a number.
: s>number? ( c-addr u -- d flag )
    2dup s" '" string-prefix? if dpl on (number) if 0 true else 0. false then exit then
    (minus) >r (prefix) >r (minus) r> swap >r   ( c-addr u base ) ( R: minus-before-prefix minus-after-prefix )
    ['] (digits>) swap base-execute             ( ud flag )
    -rot 2r> or (?dnegate) rot ;
\ Return -1 if the last number read had no dot, or else 1 more than the number of digits after the dot.
: (number-kind) ( -- n ) dpl @ dup 0>= - ;
\ Convert a string to a cell and -1, or with a dot to a double and a positive number. Return 0 on failure.
: snumber? ( c-addr u -- 0 | n -1 | d +n )
    s>number? (number-kind) and {: d: number kind :}
    kind 0> if number then  kind 0< if number d>s then  kind ;
\ Convert the start of a string to a double, and ignore the rest.
: s>number ( c-addr u -- d ) s>number? drop ;

\ The substitutions of `replaces` and `substitute` are kept in a hash table. A substitution is five cells: a link
\ to the next substitution in the bucket, a string for the name, and a string for the text.

\ Holds the address of the buckets and their count, which is 0 or a power of 2.
2variable (buckets) ( -- a-addr )
\ Holds the number of substitutions.
variable (#substitutions) ( -- a-addr )
\ The size of a substitution in bytes.
5 cells constant (/substitution) ( -- n )
\ Return the address of the two cells that hold a substitution's name.
: (its-name) ( substitution -- a-addr ) cell+ ;
\ Return the address of the two cells that hold a substitution's text.
: (its-text) ( substitution -- a-addr ) 3 cells + ;
\ The multiplier of the 32-bit FNV hash.
$01000193 constant (hash-prime) ( -- u )
\ Hash a name, ignoring ASCII case.
: (name-hash) ( c-addr u -- hash ) 0 -rot bounds ?do  i c@ toupper xor (hash-prime) *  loop  dup #15 rshift xor ;
\ Return the address of the bucket for a name.
: (bucket) ( c-addr u -- a-addr ) (name-hash)  (buckets) 2@ 1- rot and th ;
\ Link a substitution into its bucket.
: (file-away) ( substitution -- ) dup (its-name) 2@ (bucket)  2dup @ swap !  ! ;
\ Make four times as many buckets, at least 16, and move the substitutions to the new buckets.
: (more-buckets) ( -- )
    (buckets) 2@ dup 4 max 4 * {: old count larger :}
    larger cells allocate throw  dup larger cells erase  larger (buckets) 2!
    count 0 ?do  old i th@ begin ?dup while dup @ swap (file-away) repeat  loop
    old if old free throw then ;
\ Return the address of the text field of the named substitution, or 0 if the name is unknown.
: (substitution) ( c-addr u -- a-addr|0 )
    {: d: name :} (#substitutions) @ 0= if 0 exit then
    name (bucket) begin @ dup while  dup (its-name) 2@ name (same?) until (its-text) then ;
\ Add a substitution with this name and no text, and return the address of its text field.
: (new-substitution) ( c-addr u -- a-addr )
    (buckets) 2@ nip (#substitutions) @ = if (more-buckets) then
    save-mem (/substitution) allocate throw {: new :}
    new (its-name) 2!  0 0 new (its-text) 2!  new (file-away)  1 (#substitutions) +!  new (its-text) ;
\ Make `substitute` replace the name in string 2 with the text in string 1. Both strings are copied.
: replaces ( c-addr1 u1 c-addr2 u2 -- )
    2swap save-mem {: d: name d: text :}
    name (substitution) ?dup 0= if name (new-substitution) then
    dup 2@ drop ?dup if free throw then  text rot 2! ;
\ Append a string to a buffer. If the string does not fit, only the count grows, and exceeds the size.
: (append) ( buffer size count1 c-addr u -- buffer size count2 )
    {: buffer size count c-addr u :}
    count u + size u<= if c-addr buffer count + u move then  buffer size count u + ;
\ Copy string 1 to the buffer c-addr2, replacing each `%name%`. n counts the replacements, or is negative on failure.
: substitute ( c-addr1 u1 c-addr2 u2 -- c-addr2 u3 n )
    {: text left buffer size | replaced name-length :}
    text buffer size + u<  buffer text left + u<  and           \ The string and the buffer must not overlap.
    if buffer 0 (e-substitute) exit then
    buffer size 0 begin left while                              ( buffer size count )
        text c@ '%' = if text 1+ left 1- s" %" (search) else -1 then to name-length
        name-length 0> if                                       \ An unknown name is copied with its percent signs.
            text 1+ name-length (substitution) ?dup if 2@ replaced 1+ to replaced else text name-length 2 + then
        else text 1 then (append)
        text left name-length 2 + /string to left to text       \ Skip a name, both signs of `%%`, or one byte.
    repeat
    tuck u< if drop 0 (e-substitute) else replaced then ;
\ Copy a string to the buffer c-addr2, doubling each percent sign.
: unescape ( c-addr1 u1 c-addr2 -- c-addr2 u2 )
    dup 2swap bounds ?do
        i c@ '%' = if '%' over c! 1+ then  i c@ over c! 1+
    loop over - ;
