\ Writing JSON.

\ Holds the text that receives the JSON.
variable (json-output) ( -- addr )
\ The text in which `json-type` collects its output.
text-new constant (json-unprinted) ( -- text )
\ `json-type` prints whenever it has collected this many bytes.
$8000 constant (/json-unprinted) ( -- n )
\ Append a string to the output.
: (json-put) ( addr u -- ) (json-output) @ text+ ;
\ Append a byte to the output.
: (json-emit) ( char -- ) (json-output) @ text-emit ;
\ Print what `json-type` has collected.
: (json-flush) ( -- ) (json-unprinted) text@ type  (json-unprinted) text-clear ;

\ Append a hex digit to the output.
: (json-put-digit) ( n -- ) s" 0123456789abcdef" drop + c@ (json-emit) ;
\ Append the escape for a byte to the output.
: (json-put-escape) ( char -- )
    dup $80 >= if s" a string for JSON must be UTF-8" (json-fail) then
        '\' (json-emit)  dup (json-letters) + c@ if (json-letters) + c@ (json-emit) exit then
s" u00" (json-put)  dup 4 rshift (json-put-digit)  $F and (json-put-digit) ;
\ Append a string in quotes to the output.
: (json-put-string) ( addr u -- )
    '"' (json-emit)  over + >r begin                    ( at ) ( R: end )
        dup r@ (json-skip-plain) tuck over - (json-put)
        dup r@ = if drop rdrop '"' (json-emit) exit then
        dup c@ (json-put-escape) 1+
    again ;

\ Holds the execution token of `(json-put-value)`, which the next two words call before it is defined.
variable (json-putter) ( -- addr )
\ Append a value and a comma to the output.
: (json-put-part) ( value -- ) (json-putter) @ execute  ',' (json-emit) ;
\ Append a member of an object and a comma to the output.
: (json-put-member) ( addr u value -- ) -rot (json-put-string) ':' (json-emit) (json-put-part) ;
\ Append an opening bracket to the output. The limit on nesting also stops a value that contains itself.
: (json-put-opening) ( char -- )
    (json-depth) @ json-depth-limit = if s" arrays and objects are nested more than 1000 deep" (json-fail) then
    1 (json-depth) +!  (json-emit) ;
\ Append a closing bracket to the output, in place of the comma after the last of n parts.
: (json-put-closing) ( n char -- )
    -1 (json-depth) +!  swap if (json-output) @ text@ + 1- c! else (json-emit) then ;
\ Append a value to the output.
: (json-put-value) ( value -- )
    (json-unprinted) text@ nip (/json-unprinted) > if (json-flush) then
    dup (json-tag) json-string = if (json-unbox) (json-put-string) exit then
    dup json-kind json-number = if (json-digits) (json-put) exit then
    dup (json-tag) json-object = if
        '{' (json-put-opening)  (json-address) dup ['] (json-put-member) map-each  map-size '}' (json-put-closing) exit
    then
    dup (json-tag) json-array = if
        '[' (json-put-opening)  (json-address) dup array-size ?for i over array@ (json-put-part) ?next
        array-size ']' (json-put-closing) exit
    then
    dup if json>flag if s" true" else s" false" then else drop s" null" then (json-put) ;
' (json-put-value) (json-putter) !

\ Append a value to a text, as JSON with no white space.
: json>text ( value text -- ) (json-output) !  0 (json-depth) !  (json-unprinted) text-clear  (json-put-value) ;
\ Print a value as JSON with no white space.
: json-type ( value -- ) (json-unprinted) json>text (json-flush) ;
