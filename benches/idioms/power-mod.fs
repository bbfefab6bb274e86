\ Powers with a modulus.
: power ( base exponent -- n )
    1 swap begin dup while >r r@ 1 and if over * 1000003 mod then swap dup * 1000003 mod swap r> 1
    rshift repeat drop nip ;
: main ( -- n ) 0 400000 0 do i 65537 i + power + loop ;
main . bye
