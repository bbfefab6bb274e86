\ Floats, which have 64 bits and a stack of their own.
\
\ The kernel has the arithmetic. This part uses only what every dialect has.

\ The bytes in a float.
8 constant float ( -- n )
\ The bytes in n floats.
: floats ( n -- bytes ) float * ; inline
\ The address of the next float.
: float+ ( a -- a ) float + ; inline
\ Round an address up to a float boundary.
: faligned ( a -- a ) [ float 1- ] literal + [ float negate ] literal and ; inline
\ Round the end of data space up to a float boundary.
: falign ( -- ) (vh) @ dup faligned swap - allot ;
\ Append a float to data space.
: f, ( F: r -- ) (vh) @ float allot f! ;
\ Add to the float at an address.
: f+! ( a -- ; F: r -- ) dup f@ f+ f! ; inline
\ Compile code that pushes a float.
: fliteral ( F: r -- ) (fliteral) ; immediate compile-only
\ Define a word that pushes a float.
: fconstant ( F: r -- ) add-word (fliteral) (exit,) inline ;
\ Define a word that gives the address of a new float, which is 0.
: fvariable ( -- ) falign (vh) @ 0 s>f f, constant ;

\ The number of floats on their stack.
: fdepth ( -- n ) (fsp) @ ;
\ Discard the second float.
: fnip ( F: a b -- b ) fswap fdrop ; inline
\ Copy the top float under the second.
: ftuck ( F: a b -- b a b ) fswap fover ; inline
\ Put the top float under the next two.
: f-rot ( F: a b c -- c a b ) frot frot ; inline
\ The code for float stack underflow.
#-45 constant (e-no-float) ( -- code )
\ Copy the nth float from the top, counting from 0.
: fpick ( n -- ; F: ... -- ... r ) dup fdepth u< 0= if (e-no-float) throw then  fdepth swap - floats fstk + f@ ;

\ Is a greater than b?
: f> ( -- f ; F: a b -- ) fswap f< ; inline
\ Is a at least b?
: f>= ( -- f ; F: a b -- ) fswap f<= ; inline
\ Do a and b differ?
: f<> ( -- f ; F: a b -- ) f= 0= ; inline
\ Is the float 0?
: f0= ( -- f ; F: r -- ) 0 s>f f= ; inline
\ Is the float other than 0?
: f0<> ( -- f ; F: r -- ) f0= 0= ; inline
\ Is the float negative?
: f0< ( -- f ; F: r -- ) 0 s>f f< ; inline
\ Is the float positive?
: f0> ( -- f ; F: r -- ) 0 s>f f> ; inline
\ Is the float at most 0?
: f0<= ( -- f ; F: r -- ) 0 s>f f<= ; inline
\ Is the float at least 0?
: f0>= ( -- f ; F: r -- ) 0 s>f f>= ; inline
\ Do a and b differ by less than e?
: f~abs ( -- f ; F: a b e -- ) f-rot f- fabs f> ;
\ The sum of the sizes of two floats, which stay.
: (fsizes) ( F: a b -- a b sum ) fover fover  fabs fswap fabs f+ ;
\ Do a and b differ by less than e times the sum of their sizes?
: f~rel ( -- f ; F: a b e -- ) (f>bits) (fsizes) (bits>f) f*  f~abs ;
\ Like `f~abs` if e is positive and `f~rel` if it is negative; with 0, are the bits the same?
: f~ ( -- f ; F: a b e -- )
    fdup f0= if fdrop (f>bits) (f>bits) rot = -rot = and exit then
    fdup f0< if fnegate f~rel else f~abs then ;

\ Keep the greater float.
: fmax ( F: a b -- r ) fover fover f< if fswap then fdrop ;
\ Keep the lesser float.
: fmin ( F: a b -- r ) fover fover f< 0= if fswap then fdrop ;
\ Double a float.
: f2* ( F: r -- r ) fdup f+ ; inline
\ Halve a float.
: f2/ ( F: r -- r ) 2 s>f f/ ; inline
\ Square a float.
: f**2 ( F: r -- r ) fdup f* ; inline
\ Divide 1 by a float.
: 1/f ( F: r -- r ) 1 s>f fswap f/ ; inline
\ The remainder, which has the sign of b.
: fmod ( F: a b -- rem ) ftuck (frem)  fdup f0<> fover f0< fdup f0< <> and if f+ else fnip then ;
\ 10 to the power r.
: falog ( F: r -- r ) #10 s>f fswap f** ;
\ The sine and the cosine.
: fsincos ( F: r -- sin cos ) fdup fsin fswap fcos ;
\ Half a turn, in radians.
1 s>f fatan 4 s>f f* fconstant pi ( F: -- r )
\ The float that is greater than all others.
0 s>f 1/f fconstant infinity ( F: -- r )
\ The same as `infinity`.
infinity fconstant inf ( F: -- r )
\ The float that is less than all others.
infinity fnegate fconstant -inf ( F: -- r )
\ A float that is no number.
inf inf f- fabs fconstant nan ( F: -- r )

\ The most digits that are printed.
#256 constant (/digits) ( -- n )
\ Where the digits of a float are put.
(vh) @ (/digits) allot constant (digits) ( -- a )
\ Holds the precision.
variable (precision) ( -- a )
\ The significant digits that `f.`, `fs.` and `fe.` print.
: precision ( -- u ) (precision) @ ;
\ Set the precision, from 1 to 256.
: set-precision ( u -- ) 1 max (/digits) min (precision) ! ;
#15 set-precision

\ Drop each c from the end of the first n digits.
: (trim) ( n c -- n )
    begin  over 0= if drop exit then  over 1- (digits) + c@ over <> if drop exit then  swap 1- swap  again ;
\ Print the name of an infinity or a NaN; leave any other float as it is.
: (special?) ( -- f ; F: r -- r | )
    fdup fabs infinity f< if 0 exit then
    (digits) (/digits) represent drop 2drop  (digits) (/digits) #32 (trim) type  1 ;
\ Print the sign of a float, and put its digits in their place; it is 0.digits times 10 to the e.
: (significand) ( -- e ; F: r -- ) (digits) precision represent drop if '-' emit then ;
\ Print n zeros.
: (zeros) ( n -- ) dup 0> if for '0' emit next else drop then ;
\ Print the first k of n digits, with zeros for those that are missing, and a point.
: (whole) ( n k -- ) 2dup min (digits) swap type  swap - (zeros)  '.' emit ;
\ Print the rest of them.
: (fraction) ( n k -- ) tuck - 0 max  swap (digits) + swap type ;
\ Print a float with no exponent, and a blank.
: f. ( F: r -- )
    (special?) 0= if
        (significand)  precision '0' (trim) swap
        dup 0> if 2dup (whole) else  0 1 (whole) negate (zeros) 0  then  (fraction)
    then space ;
\ Print the decimal digit of u that has this weight, unless it is a leading zero.
: (place) ( u weight -- u ) 2dup < if drop exit then  over swap / #10 mod '0' + emit ;
\ Print the digits with k before the point, the exponent that goes with that, and a blank.
: (scaled) ( e k -- )
    precision over 2dup (whole) (fraction)  'E' emit
    - dup 0< if '-' emit negate then  #100 (place) #10 (place) #10 mod '0' + emit  space ;
\ Print a float with one digit before the point.
: fs. ( F: r -- ) (special?) 0= if (significand) 1 (scaled) then ;
\ Print a float with an exponent that is a multiple of 3.
: fe. ( F: r -- ) (special?) 0= if (significand) dup 1- 3 mod 3 + 3 mod 1+ (scaled) then ;
\ Write a float as `f.rdp` prints it, to where it stays until the next is printed.
: f>str-rdp ( width places least -- a n ; F: r -- )
    >r >r 0 max (/digits) min (digits) swap 2dup r> r> f>buf-rdp ;
\ Print a float in a field, with so many places; with an exponent if that does not fit or shows too few digits.
: f.rdp ( width places least -- ; F: r -- ) f>str-rdp type ;
\ Print the depth of the float stack and its floats, bottom first.
: f.s ( -- ) '<' emit fdepth (.) ." > "  fdepth if fdepth for fdepth 1- i - fpick f. next then ;
