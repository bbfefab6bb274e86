\ The primitives that CF and DWC lack.

\ Push x, then add 1 to it.
: x@+ ( -- n ) x@ dup 1+ x! ; inline
\ Push y, then add 1 to it.
: y@+ ( -- n ) y@ dup 1+ y! ; inline
\ Push z, then add 1 to it.
: z@+ ( -- n ) z@ dup 1+ z! ; inline

\ Measure a 0-terminated string.
: s-len ( str -- n ) dup 1- begin 1+ dup c@ while swap - ;

: t0 ( a n -- ) over c@ drop  + 1- c@ drop ;                    \ fails unless all n bytes exist
: t1 ( from to k -- from to ) >r over r@ + c@ over r> + c! ;    \ copies byte k

\ Copy n bytes; the ranges may overlap.
: cmove ( from to n -- )
    -if0 drop drop drop exit then
    dup 0 < if (e-address) throw then
    >r  over r@ t0  dup r@ t0
    over over < if  r@ for r@ 1- i - t1 next  else  r@ for i t1 next  then
    r> drop drop drop ;
