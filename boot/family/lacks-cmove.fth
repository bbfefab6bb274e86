\ The primitives that CF and DWC lack.

\ Push the local x, then add 1 to the local.
: x@+ ( -- n ) x@ dup 1+ x! ; inline
\ Push the local y, then add 1 to the local.
: y@+ ( -- n ) y@ dup 1+ y! ; inline
\ Push the local z, then add 1 to the local.
: z@+ ( -- n ) z@ dup 1+ z! ; inline

\ Return the length of a string in bytes, without its final 0.
: s-len ( str -- u ) dup 1- begin 1+ dup c@ while swap - ;

\ Read the first and the last of u bytes, which throws if either is outside memory.
: (check-range) ( addr u -- ) over c@ drop  + 1- c@ drop ;
\ Copy the byte at an offset in one range to the same offset in another.
: (copy-byte) ( from to offset -- from to ) >r over r@ + c@ over r> + c! ;

\ Copy u bytes from one address to another. The ranges may overlap.
: cmove ( from to u -- )
    -if0 drop drop drop exit then
    dup 0 < if (e-address) throw then
    >r  over r@ (check-range)  dup r@ (check-range)     ( from to ) ( R: u )
    over over < if
        r@ for r@ 1- i - (copy-byte) next               \ Last byte first, so none is overwritten before it is read.
    else
        r@ for i (copy-byte) next
    then
    r> drop drop drop ;
