\ JSON values.
\
\ A value is one cell, whose low three bits are a tag. The other bits are the address of an array, a map or a string on
\ the heap, or else a flag or a small integer. A string on the heap is a cell with its length, and then its bytes.
\ Any number but a small integer is kept as its text, so that no digit is lost.

require array   require loops   require map   require strings   require text

\ The kind of `null`, and also the value `null`.
0 constant json-null ( -- kind )
\ The kind of `true` and `false`.
1 constant json-boolean ( -- kind )
\ The kind of a number.
2 constant json-number ( -- kind )
\ The kind of a string.
3 constant json-string ( -- kind )
\ The kind of an array.
4 constant json-array ( -- kind )
\ The kind of an object.
5 constant json-object ( -- kind )
\ The tag of a small integer. Every other tag is a kind.
6 constant (json-small) ( -- tag )
\ The most digits in a small integer.
2 cells constant (json-small-digits) ( -- n )
\ Return the tag of a value.
: (json-tag) ( value -- tag ) 7 and ;
\ Return the address in a value.
: (json-address) ( value -- addr ) -8 and ;
\ Return the flag or the small integer in a value.
: (json-payload) ( value -- n ) (json-address) 8 / ;
\ Make a value of a flag or a small integer.
: (json-pack) ( n tag -- value ) swap 8 * + ;
\ Make a value of a copy of a string.
: (json-box) ( addr u tag -- value ) >r dup cell+ allocate throw  2dup !  dup >r cell+ swap move  r> r> + ;
\ Return the string in a value.
: (json-unbox) ( value -- addr u ) (json-address) dup cell+ swap @ ;
\ Return the text of a number. That of a small integer is overwritten by the next call of `integer>`.
: (json-digits) ( value -- addr u ) dup (json-tag) (json-small) = if (json-payload) integer> else (json-unbox) then ;

\ Return the kind of a value.
: json-kind ( value -- kind ) (json-tag) dup (json-small) = if drop json-number then ;

\ The text of the latest error message.
text-new constant (json-message) ( -- text )
\ Append a string to the error message.
: (json-say) ( addr u -- ) (json-message) text+ ;
\ Fail with a message.
: (json-fail) ( addr u -- ) (e-failure) -rot (fail) ;
\ Append the name of a kind to the error message.
: (json-say-kind) ( kind -- ) >r s" null,true or false,a number,a string,an array,an object" ',' r> nth-field (json-say) ;
\ Fail unless a value is of a kind.
: (json-expect) ( value kind -- value )
    over json-kind over = if drop exit then
    (json-message) text-clear  s" expected " (json-say) (json-say-kind)
    s"  in the JSON, but found " (json-say) dup json-kind (json-say-kind)  (json-message) (fail-with) ;

\ Return the flag of `true` or `false`. Throw for any other kind of value, as the next five words do.
: json>flag ( value -- flag ) json-boolean (json-expect) (json-payload) 0 <> ;
\ Return the text of a string in UTF-8, which is valid until the value is freed.
: json>string ( value -- addr u ) json-string (json-expect) (json-unbox) ;
\ Return the array of the values in a JSON array. Changing the array changes the value.
: json>array ( value -- array ) json-array (json-expect) (json-address) ;
\ Return the map from the names in an object to their values. Changing the map changes the value.
: json>map ( value -- map ) json-object (json-expect) (json-address) ;
\ Is a value a number with no fraction and no exponent that fits in a cell?
: json-integer? ( value -- flag ) dup json-kind json-number = if (json-digits) >integer nip else drop 0 then ;
\ Fail because a number cannot be converted. The string says to what.
: (json-unfit) ( value addr u -- )
    (json-message) text-clear  s" the JSON number " (json-say) rot (json-digits) (json-say) (json-say)
    (json-message) (fail-with) ;
\ Return a number as an integer. Throw unless `json-integer?` is true.
: json>integer ( value -- n )
    json-number (json-expect)  dup (json-tag) (json-small) = if (json-payload) exit then
    dup (json-unbox) >integer 0= if over s"  is not an integer that fits in a cell" (json-unfit) then nip ;
\ Return a number as the nearest float. Throw if the number is too large.
: json>real ( value -- ; F: -- r )
    json-number (json-expect) dup (json-digits) (>real) if drop else s"  is too large for a float" (json-unfit) then ;
\ Return the value that has a name in an object, or `null` if there is none.
: json-field ( value1 addr u -- value2 ) rot json>map map@ drop ;

\ Return the value `true` or `false`.
: flag>json ( flag -- value ) if 1 else 0 then json-boolean (json-pack) ;
\ Make a number of an integer.
: integer>json ( n -- value )
    dup (json-small) (json-pack) 2dup (json-payload) = if nip else drop integer> json-number (json-box) then ;
\ Make a number of a float. Throw for an infinity or a NaN.
: real>json ( -- value ; F: r -- )
    0 'g' (real>string)  2dup + 1- c@ '9' > if s" JSON has no infinity and no NaN" (json-fail) then
    json-number (json-box) ;
\ Make a string of a copy of some text in UTF-8.
: string>json ( addr u -- value ) json-string (json-box) ;
\ Make a JSON array of an array of values. The result owns the array and the values.
: array>json ( array -- value ) json-array + ;
\ Make an object of a map of values. The result owns the map and the values.
: map>json ( map -- value ) json-object + ;

\ Holds the execution token of `json-free`, which the next word calls before it is defined.
variable (json-freer) ( -- addr )
\ Free the value of an object's member.
: (json-free-member) ( addr u value -- ) nip nip (json-freer) @ execute ;
\ Free a value and all the values in it.
: json-free ( value -- )
    dup (json-tag) json-array = if
        (json-address) dup array-size ?for i over array@ recurse ?next  array-free exit
    then
    dup (json-tag) json-object = if (json-address) dup ['] (json-free-member) map-each  map-free exit then
    dup (json-tag) dup json-number = swap json-string = or if (json-address) free throw else drop then ;
' json-free (json-freer) !

\ The deepest that arrays and objects may be nested.
#1000 constant json-depth-limit ( -- n )
