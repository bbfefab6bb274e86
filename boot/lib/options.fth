\ A program's command line.
\
\ An option is the address of a record on the heap. The record has a copy of the option's line of the help, which is
\ the only place where the option's names and its default are kept, and an array of the values that the user has given.

require array   require format   require loops   require strings   require text   require files   (import) script

\ Return the array that has an address and a length for each use of an option.
: (option-values) ( option -- array ) @ ;
\ Return the line that declares an option.
: (option-line) ( option -- addr u ) cell+ @ text@ ;
\ The declared options.
array-new constant (options) ( -- array )
\ An address and a length for each operand.
array-new constant (operands) ( -- array )
\ The text that `about` was given.
text-new constant (about) ( -- text )
\ The text that `operands` was given.
text-new constant (synopsis) ( -- text )

\ Return command-line string n.
: (argument) ( n -- addr u ) (arg) dup dup if s-len then ;
\ Return the number of the command-line string that names the program.
: (program#) ( -- n ) (script?) negate ;
\ Return the program's name, without its folder.
: program-name ( -- addr u )
    (program#) (argument) begin  2dup '/' index-of 2dup = if drop exit then  1+ /string  again ;
\ The exit status for a wrong command line.
2 constant (bad-usage) ( -- status )
\ Write a message about the command line to standard error, and end the program with status 2.
: usage-error ( addr u -- )
    program-name 2swap program-name eprintf" %s: %s%nTry `%s --help`.%n"  (bad-usage) (bye) ;

\ Return the part of an option's line before two blanks, which has the option's names.
: (option-names) ( option -- addr u ) (option-line) 2dup s"   " (search) dup 0< if drop else nip then ;
\ Return the description of an option.
: (option-help) ( option -- addr u ) dup (option-line) rot (option-names) nip /string trim ;
\ Does an option take a value?
: (takes-value?) ( option -- flag ) (option-names) tuck '=' index-of > ;
\ Return name n of an option, counting from 0.
: (option-name) ( option n -- addr u ) >r (option-names) 2dup '=' index-of nip ',' r> nth-field trim ;
\ Return an option's long name, or else its short name.
: (usual-name) ( option -- addr u ) dup 1 (option-name) dup if rot drop else 2drop 0 (option-name) then ;
\ Return the text after `[default: ` in an option's description, or return false.
: (option-default) ( option -- addr u flag )
    (option-help) 2dup s" [default: " dup >r (search) dup 0< if drop rdrop 0 exit then
    r> + /string  2dup + 1- c@ ']' = if 1- else 2dup ']' index-of nip then 1 ;
\ Return the option that has a name, or 0.
: (find-option) ( addr u -- option|0 )
    +L y! x!  (options) array-size 2 * ?for
        i 2 / (options) array@ dup z!  i 1 and (option-name) x@ y@ compare 0= if z@ unloop -L exit then
    ?next 0 -L ;
\ Is a string a dash and one character, or two dashes and a word?
: (option-name?) ( addr u -- flag )
    dup 2 < if 2drop 0 exit then
    2dup #32 index-of over = >r  over c@ '-' = >r  2 = swap 1+ c@ '-' = <>  r> and r> and ;

\ Declare an option by its line of the help, such as `-o, --output=FILE  where to write`.
: option ( addr u -- option )
    +L 2 cells allocate throw x!  array-new x@ !  text-new x@ cell+ !  trim x@ cell+ @ text+
    x@ 0 (option-name) (option-name?)  x@ (usual-name) (option-name?) and  x@ 2 (option-name) nip 0= and
    0= abort" an option is declared as `-o, --output=FILE`, then two blanks and its description"
    x@ 0 (option-name) (find-option)  x@ (usual-name) (find-option) or abort" this option is declared twice"
    x@ (options) array-push  x@ -L ;
\ Set the description of the program that `--help` prints.
: about ( addr u -- ) (about) text-clear (about) text+ ;
\ Declare the operands, as in `PATTERN [FILE...]`. Those from a bracket on are optional, and `...` allows any number.
: operands ( addr u -- ) (synopsis) text-clear (synopsis) text+ ;

\ Return the names of the built-in option `--help`, which gives up its short name to a declared option.
: (help-names) ( -- addr u ) s" -h" (find-option) if s" --help" else s" -h, --help" then ;
\ Print the program's usage, its description and its options.
: (.usage) ( -- )
    program-name (synopsis) text@ format" %s [OPTIONS] %s" trim printf" Usage: %s%n"
    (about) text@ dup if printf" %n%s%n" else 2drop then
    +L (help-names) nip  (options) array-size ?for  i (options) array@ (option-names) nip max  ?next x!
    printf" %nOptions:%n"
    (options) array-size ?for
        i (options) array@ y!  x@ y@ (option-names) y@ (option-help) format"   %-*s  %s" trim-right type cr
    ?next
    x@ (help-names) printf"   %-*s  print this help%n" -L ;

\ Append a string to an array of addresses and lengths.
: (push-string) ( addr u array -- ) rot over array-push array-push ;
\ Return string n of an array of addresses and lengths.
: (nth-string) ( n array -- addr u ) >r 2 * dup r@ array@ swap 1+ r> array@ ;
\ Remove all elements from an array.
: (empty-array) ( array -- ) dup array-size ?for dup array-pop drop ?next drop ;

\ Holds the number of the next command-line string to parse.
variable (next-argument) ( -- addr )
\ Are there more command-line strings?
: (arguments-left?) ( -- flag ) (next-argument) @ (arg) 0 <> ;
\ Take the next command-line string.
: (take-argument) ( -- addr u ) (next-argument) @ (argument)  1 (next-argument) +! ;
\ Return the option that has a name. End the program if the name is unknown, or asks for help.
: (known-option) ( addr u -- option )
    2dup (find-option) dup if nip nip exit then drop
    2dup s" --help" compare 0= >r  2dup s" -h" compare 0= r> or if (.usage) 0 (bye) then
    format" unknown option %s" usage-error 0 ;
\ Record a use of an option. If the option takes a value, the value is the next command-line string.
: (use-option) ( option -- )
    dup >r (takes-value?) if
        (arguments-left?) 0= if r@ (usual-name) format" the option %s needs a value" usage-error then
        (take-argument)
    else s" " then r> (option-values) (push-string) ;
\ Parse `--name` or `--name=value`.
: (long-option) ( addr u -- )
    2dup '=' index-of over = if (known-option) (use-option) exit then
    '=' split-off (known-option)                        ( value u option )
    dup (takes-value?) 0= if dup (usual-name) format" the option %s takes no value" usage-error then
    (option-values) (push-string) ;
\ Parse the letters after a dash. The rest of the string after a letter that takes a value is the value.
: (short-options) ( addr u -- )
    begin
        1 /string dup 0= if 2drop exit then
        over c@ $80 < if over 1 else 2dup then format" -%s" (known-option)      ( addr u option )
        2dup (takes-value?) swap 1 > and if >r 1 /string r> (option-values) (push-string) exit then
        (use-option)
    again ;
\ Is a command-line string an operand? A lone dash is one, and so is a negative number that is no declared option.
: (operand?) ( addr u -- flag )
    2 < if drop 1 exit then
    dup c@ '-' <> if drop 1 exit then
    dup 1+ c@ dup (digit?) swap '.' = or swap 2 (find-option) 0= and ;
\ Parse the next command-line string. After `--`, take all the rest as operands.
: (parse-argument) ( -- )
    (take-argument) 2dup (operand?) if (operands) (push-string) exit then
    over 1+ c@ '-' <> if (short-options) exit then
    dup 2 > if (long-option) exit then
    2drop begin  (arguments-left?) 0= if exit then  (take-argument) (operands) (push-string)  again ;

\ Return the number of operands that the user has given.
: operand-count ( -- n ) (operands) array-size 2 / ;
\ Return operand n, counting from 0. A missing operand is empty.
: operand ( n -- addr u ) dup operand-count u< if (operands) (nth-string) else drop s" " then ;
\ Count a declared operand.
: (count-operand) ( n1 addr u -- n2 ) drop c@ dup '.' <> swap ']' <> and if 1+ then ;
\ Count an operand that comes before any bracket. End the program if the user has not given it.
: (expect-operand) ( n1 addr u -- n2 )
    +L y! x!  x@ y@ (count-operand)  dup operand-count > if x@ y@ format" %s is missing" usage-error then -L ;
\ End the program if the user has given too few operands or too many.
: (check-operands) ( -- )
    0 (synopsis) text@ 2dup '[' index-of nip ['] (expect-operand) each-word drop
    0 (synopsis) text@ ['] (count-operand) each-word    ( declared )
    dup operand-count <  (synopsis) text@ s" ..." (search) 0< and
    if operand format" unexpected argument %s" usage-error else drop then ;
\ Parse the arguments of the command line. This ends the program after `--help`, and with status 2 if the command line is wrong.
: parse-options ( -- )
    (operands) (empty-array)  (options) array-size ?for i (options) array@ (option-values) (empty-array) ?next
    (program#) 1+ (next-argument) !
    begin  (arguments-left?) dup if (parse-argument) then  0= until  (check-operands) ;
\ Open the file that operand n names, for reading. Return standard input if the operand is missing or is `-`.
: open-operand ( n -- handle )
    dup operand-count u< 0= over operand s" -" compare 0= or if drop stdin else operand r/o open-file throw then ;

\ Return how many times the user has given an option.
: option-count ( option -- n ) (option-values) array-size 2 / ;
\ Has the user given an option?
: option? ( option -- flag ) option-count 0> ;
\ Return the value from use n of an option, counting from 0.
: nth-option ( n option -- addr u ) (option-values) (nth-string) ;
\ Return an option's last value, or else its default. With neither, end the program with status 2.
: option@ ( option -- addr u )
    dup option? if dup option-count 1- swap nth-option exit then
    dup >r (option-default) 0= if r@ (usual-name) format" the option %s is required" usage-error then rdrop ;
\ Return an option's value as a whole number. If the value is not one, end the program with status 2.
: option-integer ( option -- n )
    dup >r option@ >integer 0= if
        r@ (usual-name) r@ option@ format" the option %s takes a whole number, not `%s`" usage-error
    then rdrop ;
