\ Thousands of loops that each run once, a little longer than it takes to grow hot.
: make-and-run ( n k -- n ) >r
    pad z" : w 3000 for dup 3 and if " s-cpy r> s-catn z"  + else 5 xor then $FFFF and next ; w" s-cat outer ;
: main ( -- n ) 1 5000 for i make-and-run next ;
main . cr
