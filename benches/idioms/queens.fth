\ Backtracking with bit masks.
require loops
: queens ( columns left right -- n )
    +L3 x@ 4095 = if -L 1 exit then
    0 x@ y@ or z@ or invert 4095 and begin dup if
        dup dup negate and >r r@ xor swap x@ r@ or y@ r@ or 2 * z@ r> or 1 rshift recurse + swap
    repeat drop -L ;
: main ( -- n ) 0 5 for 0 0 0 queens + next ;
main . bye
