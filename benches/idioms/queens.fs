\ Backtracking with bit masks.
: queens ( columns left right -- n )
    {: columns left right :} columns 4095 = if 1 exit then
    0 columns left or right or invert 4095 and begin dup while
        dup dup negate and >r r@ xor swap columns r@ or left r@ or 2* right r> or 1 rshift recurse + swap
    repeat drop ;
: main ( -- n ) 0 5 0 do 0 0 0 queens + loop ;
main . bye
