\ Strings, string variables and arrays of strings.

\ The form feed character.
#12 constant #ff ( -- char )
\ The delete character.
#127 constant #del ( -- char )
\ The character that ends a terminal's input.
4 constant #eof ( -- char )
\ The character that stands for invalid UTF-8.
$FFFD constant invalid-char ( -- xchar )

\ Remove the first n bytes from a string, but no fewer than 0 and no more than the string has.
: safe/string ( c-addr1 u1 n -- c-addr2 u2 ) 0 max over min /string ;
\ Shorten a string so that it ends with the last char in it. The result is empty if char does not occur.
: scan-back ( c-addr u1 char -- c-addr u2 )
    {: text length wanted :}  text 0 length -do  dup i + 1- c@ wanted = if i unloop exit then  1 -loop  0 ;
\ Given the results of `$split`, return true if the separator did not occur.
: nosplit? ( c-addr1 u1 c-addr2 u2 -- c-addr1 u1 c-addr2 u2 flag ) 2over + third = ;
\ Insert string 1 at the start of a buffer, and lose the bytes that are pushed past the buffer's end.
: insert ( c-addr1 u1 c-addr2 u2 -- )
    rot over min {: text buffer size u :}  buffer  buffer size u /string move  text buffer u move ;
\ Delete the first u2 bytes of a buffer, and fill the buffer's end with spaces.
: delete ( c-addr u1 u2 -- )
    over min {: buffer size u :}  buffer size u /string buffer swap move  buffer size + u - u blank ;
\ Does the first string start with the second, ignoring ASCII case?
: capsstring-prefix? ( c-addr1 u1 c-addr2 u2 -- flag ) rot over min -rot (same?) ;
\ Work like `search`, but ignore ASCII case.
: capssearch ( c-addr1 u1 c-addr2 u2 -- c-addr3 u3 flag )
    {: d: text d: part :}  text
    text nip 1+ 0 do  text i /string part capsstring-prefix? if i /string true unloop exit then  loop  false ;
\ Take the first character from a UTF-8 string. An invalid byte gives `invalid-char`.
: xc@+? ( c-addr1 u1 -- c-addr2 u2 xchar )
    over xc@+ {: text length next xchar :}
    next text - dup length <= over xchar xc-size = and if text length rot /string xchar
    else drop text length 1 /string invalid-char then ;
\ Parse text up to the next occurrence of string 1, or to the end of the line.
: string-parse ( c-addr1 u1 "text" -- c-addr2 u2 )
    (rest) {: d: delimiter text length :}
    text length delimiter (search) dup 0< if drop length length else dup delimiter nip + then  >in +!  text swap ;

\ Run xt ( i*x -- j*x ) with its output going to a file, and restore the output even after an error.
: outfile-execute ( i*x xt fileid -- j*x ) output-fp !@ >r  catch  r> output-fp !  throw ;
\ Run xt ( i*x -- j*x ), and return its output as a string on the heap. The caller frees c-addr.
: >string-execute ( i*x xt -- j*x c-addr u )
    (start-capture) {: capture :}  capture ['] outfile-execute catch  capture (end-capture)
    rot ?dup if >r drop free drop r> throw then ;

\ Define a string variable.
: $variable ( "name" -- ) variable ;
\ Make a cell an empty string variable, whatever the cell held.
: $init ( var -- ) dup off  0 0 rot $! ;
\ Print the text of a string variable.
: $. ( var -- ) $@ type ;
\ Set the length of a string variable's text. New bytes are 0.
: $!len ( u var -- )
    dup $@len {: u var old :}  var @ u cell+ resize throw  dup var !  u swap !  var $@ old safe/string erase ;
\ Lengthen a string variable's text by u bytes, and return their address.
: $+!len ( u var -- addr ) {: u var :}  var $@len  dup u + var $!len  var $@ drop + ;
\ Overwrite a string variable's text from offset on, and lengthen the text if needed.
: $over ( c-addr u var offset -- )
    {: text u var offset :}  offset u + var $@len max var $!len  text var $@ drop offset + u move ;
\ Run xt ( i*x c-addr u -- j*x ) on each part of a string variable's text. The parts are separated by char.
: $iter ( i*x var char xt -- j*x )
    rot $@ {: separator xt d: rest :}  begin rest nip while  rest separator $split to rest  xt execute  repeat ;
\ Append a string on the heap to a string variable, and free the string.
: ($adopt) ( c-addr u var -- ) third >r $+! r> free throw ;
\ Run xt ( i*x -- j*x ), and append its output to a string variable.
: $exec ( i*x xt var -- j*x ) >r >string-execute r> ($adopt) ;
\ Two string variables, in which `$tmp` keeps its latest results.
2variable (temporaries) ( -- a-addr )
\ Run xt ( i*x -- j*x ), and return its output. The string stays valid until the next `$tmp` but one.
: $tmp ( i*x xt -- j*x c-addr u )
    >string-execute  (temporaries) 2@ swap (temporaries) 2!
    (temporaries) $free  (temporaries) ($adopt)  (temporaries) $@ ;
\ Append the rest of an open file to a string variable.
: $+slurp ( fileid var -- ) swap slurp-fid rot ($adopt) ;
\ Store the rest of an open file in a string variable.
: $slurp ( fileid var -- ) dup $free $+slurp ;
\ Append the file with this name to a string variable.
: $+slurp-file ( c-addr u var -- ) -rot slurp-file rot ($adopt) ;
\ Store the file with this name in a string variable.
: $slurp-file ( c-addr u var -- ) -rot slurp-file rot dup $free ($adopt) ;

\ Print a string as `substitute` would copy it, and return the number of replacements.
: .substitute ( c-addr u -- n )
    dup 1+ {: text length size :}
    begin  size allocate throw  text length third size substitute  dup 0< while
        2drop drop free throw  size +to size
    repeat -rot type swap free throw ;
\ Work like `substitute`, but return the result as `$tmp` does.
: $substitute ( c-addr1 u1 -- c-addr2 u2 n ) ['] .substitute $tmp rot ;
\ Work like `unescape`, but return the result as `$tmp` does.
: $unescape ( c-addr1 u1 -- c-addr2 u2 ) [: bounds ?do  i c@ dup emit '%' = if '%' emit then  loop ;] $tmp ;

\ An array of strings is a string variable whose text is more string variables.

\ Define an empty array of strings.
: $[]variable ( "name" -- ) variable ;
\ Return the number of strings in an array.
: $[]# ( array -- u ) $@len cell/ ;
\ Return the string variable at an index of an array, and lengthen the array if needed.
: $[] ( index array -- var )
    {: index array :}  index array $[]# u>= if index 1+ cells array $!len then  array $@ drop index th ;
\ Return the string at an index of an array, or 0 0 if the array is too short.
: $[]@ ( index array -- c-addr u ) 2dup $[]# u< if $[] $@ else 2drop 0 0 then ;
\ Store a copy of a string at an index of an array.
: $[]! ( c-addr u index array -- ) $[] $! ;
\ Append to the string at an index of an array.
: $[]+! ( c-addr u index array -- ) $[] $+! ;
\ Add a copy of a string to the end of an array.
: $+[]! ( c-addr u array -- ) dup $[]# swap $[]! ;
\ Run xt ( i*x c-addr u -- j*x ) on each string of an array.
: $[]map ( i*x array xt -- j*x ) {: array xt :}  array $[]# 0 ?do i array $[]@ xt execute loop ;
\ Print each string of an array on a line of its own.
: $[]. ( array -- ) [: type cr ;] $[]map ;
\ Free an array's strings, and leave the array empty.
: $[]free ( array -- ) dup $@ bounds ?do i $free cell +loop  $free ;
\ Free an array's strings, as `$[]free` does.
: $[]off ( array -- ) $[]free ;
\ Replace an array's strings with the lines of a string on the heap, and free that string.
: (lines!) ( c-addr u array -- )
    {: text length array :}  array $[]free
    text length begin dup while
        #lf $split 2swap  2dup s\" \r" string-suffix? + array $+[]!
    repeat 2drop  text free throw ;
\ Replace an array's strings with the remaining lines of an open file.
: $[]slurp ( fileid array -- ) swap slurp-fid rot (lines!) ;
\ Replace an array's strings with the lines of the file with this name.
: $[]slurp-file ( c-addr u array -- ) -rot slurp-file rot (lines!) ;
