\ Turning 2 to the power `size` into a double, and back. Sizes: 62 64.
2e size s>f f** fvalue large
: main ( -- n ) 0 10000000 0 do large i s>f f+ f>d d>f f0< + loop ;
main . bye
