\ Floating-point numbers.
\
\ A float has 64 bits. Floats have their own stack, which stack comments show after `F:`, and r stands for a float.
\ The kernel provides the arithmetic. This file is part of standard Forth's boot file and is also the family's library
\ `floats`, so it uses only words that every dialect has. For example, `(vh) @` is the next free address of data space.

\ The size of a float in bytes.
8 constant float ( -- n )
\ Return the size of n floats in bytes.
: floats ( n -- bytes ) float * ; inline
\ Add the size of a float to an address.
: float+ ( addr1 -- addr2 ) float + ; inline
\ Round an address up to a multiple of the size of a float.
: faligned ( addr1 -- addr2 ) [ float 1- ] literal + [ float negate ] literal and ; inline
\ Reserve enough bytes to align the next free address of data space for a float.
: falign ( -- ) (vh) @ dup faligned swap - allot ;
\ Append a float to data space.
: f, ( F: r -- ) (vh) @ float allot f! ;
\ Add r to the float stored at an address.
: f+! ( addr -- ; F: r -- ) dup f@ f+ f! ; inline
\ Compile code that pushes r.
: fliteral ( F: r -- ) (fliteral) ; immediate compile-only
\ Define a word that pushes r.
: fconstant ( "name" -- ; F: r -- ) add-word (fliteral) (exit,) inline ;
\ Reserve a float that holds 0, and define a word that pushes its address.
: fvariable ( "name" -- ) (data-gap) allot falign (vh) @ 0 s>f f, constant  1 (is-variable) ;

\ Return the number of floats on the float stack.
: fdepth ( -- n ) (fsp) @ ;
\ Discard the second float.
: fnip ( F: r1 r2 -- r2 ) fswap fdrop ; inline
\ Copy the top float under the second.
: ftuck ( F: r1 r2 -- r2 r1 r2 ) fswap fover ; inline
\ Move the top float under the next two.
: f-rot ( F: r1 r2 r3 -- r3 r1 r2 ) frot frot ; inline
\ The error code for float stack underflow.
#-45 constant (e-no-float) ( -- code )
\ Copy the nth float to the top of the float stack. The top float is number 0.
: fpick ( n -- ; F: ... -- ... r ) dup fdepth u< 0= if (e-no-float) throw then  fdepth swap - floats fstk + f@ ;

\ Is r1 greater than r2?
: f> ( -- flag ; F: r1 r2 -- ) fswap f< ; inline
\ Is r1 greater than or equal to r2?
: f>= ( -- flag ; F: r1 r2 -- ) fswap f<= ; inline
\ Do r1 and r2 differ?
: f<> ( -- flag ; F: r1 r2 -- ) f= 0= ; inline
\ Is r equal to 0?
: f0= ( -- flag ; F: r -- ) 0 s>f f= ; inline
\ Does r differ from 0?
: f0<> ( -- flag ; F: r -- ) f0= 0= ; inline
\ Is r less than 0?
: f0< ( -- flag ; F: r -- ) 0 s>f f< ; inline
\ Is r greater than 0?
: f0> ( -- flag ; F: r -- ) 0 s>f f> ; inline
\ Is r less than or equal to 0?
: f0<= ( -- flag ; F: r -- ) 0 s>f f<= ; inline
\ Is r greater than or equal to 0?
: f0>= ( -- flag ; F: r -- ) 0 s>f f>= ; inline
\ Do r1 and r2 differ by less than the tolerance?
: f~abs ( -- flag ; F: r1 r2 tolerance -- ) f-rot f- fabs f> ;
\ Push the sum of the absolute values of the top two floats.
: (fsizes) ( F: r1 r2 -- r1 r2 sum ) fover fover  fabs fswap fabs f+ ;
\ Do r1 and r2 differ by less than the tolerance times the sum of their absolute values?
: f~rel ( -- flag ; F: r1 r2 tolerance -- )
    (f>bits) (fsizes) (bits>f)          ( F: r1 r2 sum tolerance )  \ The tolerance waited on the data stack.
    f* f~abs ;
\ Compare like `f~abs` if the tolerance is positive, like `f~rel` if it is negative, and bit for bit if it is 0.
: f~ ( -- flag ; F: r1 r2 tolerance -- )
    fdup f0= if
        fdrop (f>bits) (f>bits)         ( low2 high2 low1 high1 )
        rot = -rot = and exit
    then
    fdup f0< if fnegate f~rel else f~abs then ;

\ Return the greater of two floats.
: fmax ( F: r1 r2 -- r3 ) fover fover f< if fswap then fdrop ;
\ Return the lesser of two floats.
: fmin ( F: r1 r2 -- r3 ) fover fover f< 0= if fswap then fdrop ;
\ Multiply a float by 2.
: f2* ( F: r1 -- r2 ) fdup f+ ; inline
\ Divide a float by 2.
: f2/ ( F: r1 -- r2 ) 2 s>f f/ ; inline
\ Square a float.
: f**2 ( F: r1 -- r2 ) fdup f* ; inline
\ Return the reciprocal of a float.
: 1/f ( F: r1 -- r2 ) 1 s>f fswap f/ ; inline
\ Return the remainder of r1 divided by r2, which has the sign of r2.
: fmod ( F: r1 r2 -- rem )
    ftuck (frem)                        ( F: r2 rem )   \ This remainder has the sign of r1.
    fdup f0<> fover f0< fdup f0< <> and                 \ Is the remainder not 0, and of the other sign than r2?
    if f+ else fnip then ;
\ Raise 10 to the power r1.
: falog ( F: r1 -- r2 ) #10 s>f fswap f** ;
\ Return the sine and the cosine of an angle in radians.
: fsincos ( F: angle -- sin cos ) fdup fsin fswap fcos ;
\ The number pi, 3.14159 and so on.
1 s>f fatan 4 s>f f* fconstant pi ( F: -- r )
\ Positive infinity.
0 s>f 1/f fconstant infinity ( F: -- r )
\ Positive infinity. This is a short name for `infinity`.
infinity fconstant inf ( F: -- r )
\ Negative infinity.
infinity fnegate fconstant -inf ( F: -- r )
\ A NaN, the float that means "not a number".
inf inf f- fabs fconstant nan ( F: -- r )

\ To print a float, `represent` writes its significant digits to a buffer and returns an exponent. The float is
\ 0.digits times 10 to that exponent. The words below then place the point, and add zeros or an exponent.

\ The size of the digit buffer, which is the highest precision.
#256 constant (/digits) ( -- n )
\ The address of the digit buffer.
(vh) @ (/digits) allot constant (digits) ( -- addr )
\ The blank with which `represent` pads the name of an infinity or a NaN.
#32 constant (digit-padding) ( -- char )
\ Holds the precision.
variable (precision) ( -- addr )
\ Return the number of significant digits that `f.`, `fs.` and `fe.` print.
: precision ( -- u ) (precision) @ ;
\ Set the number of significant digits that `f.`, `fs.` and `fe.` print. It is limited to the range 1 to 256.
: set-precision ( u -- ) 1 max (/digits) min (precision) ! ;
#15 set-precision

\ Return the length of the first u1 characters of the digit buffer without any trailing copies of char.
: (trim) ( u1 char -- u2 )
    begin
        over 0= if drop exit then
        over 1- (digits) + c@ over <> if drop exit then
        swap 1- swap
    again ;
\ If r is an infinity or a NaN, pop it, print its name and return true. Otherwise keep r and return false.
: (special?) ( -- flag ; F: r -- r | )
    fdup fabs infinity f< if 0 exit then
    (digits) (/digits) represent drop 2drop
    (digits) (/digits) (digit-padding) (trim) type  1 ;
\ Print a minus sign if r is negative, write the digits of r to the digit buffer, and return the exponent.
: (significand) ( -- exponent ; F: r -- ) (digits) precision represent drop if '-' emit then ;
\ Print n zeros, or nothing if n is not positive.
: (zeros) ( n -- ) dup 0> if for '0' emit next else drop then ;
\ Print the first n digits and a point. The buffer holds u digits, and zeros stand in for any that are missing.
: (whole) ( u n -- ) 2dup min (digits) swap type  swap - (zeros)  '.' emit ;
\ Print the digits that follow the first n, of the u digits in the buffer.
: (fraction) ( u n -- ) tuck - 0 max  swap (digits) + swap type ;
\ Print a float without an exponent, and then a blank.
: f. ( F: r -- )
    (special?) 0= if
        (significand)  precision '0' (trim) swap        ( u exponent )
        dup 0> if
            2dup (whole)
        else
            0 1 (whole) negate (zeros) 0                \ Print "0." and the zeros before the first digit.
        then                                            ( u printed )
        (fraction)
    then space ;
\ Print the decimal digit of u that has the given weight, such as 100, unless the digit is a leading zero.
: (place) ( u weight -- u ) 2dup < if drop exit then  over swap / #10 mod '0' + emit ;
\ Print the digit buffer with n digits before the point, then the exponent reduced by n, then a blank.
: (scaled) ( exponent n -- )
    precision over 2dup (whole) (fraction)  'E' emit    ( exponent n )
    - dup 0< if '-' emit negate then                    ( u )
    #100 (place) #10 (place) #10 mod '0' + emit  space ;
\ Print a float in scientific notation, with one digit before the point.
: fs. ( F: r -- ) (special?) 0= if (significand) 1 (scaled) then ;
\ Print a float in engineering notation, with an exponent that is a multiple of 3.
: fe. ( F: r -- )
    (special?) 0= if
        (significand) dup 1- 3 mod 3 + 3 mod 1+         ( exponent n )  \ n is 1 to 3, even if `mod` is negative.
        (scaled)
    then ;

\ In the next two words, width is the size of the field, places is the number of digits after the point, and min-digits
\ is the fewest significant digits that the form without an exponent must show.

\ Format a float as `f.rdp` prints it. The string is valid until the next float is formatted or printed.
: f>str-rdp ( width places min-digits -- addr u ; F: r -- )
    >r >r 0 max (/digits) min (digits) swap             ( addr u ) ( R: min-digits places )
    2dup r> r> f>buf-rdp ;
\ Print r in a field with that many decimal places, or with an exponent if it does not fit or shows too few digits.
: f.rdp ( width places min-digits -- ; F: r -- ) f>str-rdp type ;
\ Print the depth of the float stack and then its floats, bottom first.
: f.s ( -- ) '<' emit fdepth (.) ." > "  fdepth if fdepth for fdepth 1- i - fpick f. next then ;
