\ An interpreter whose instructions are chosen by a row of tests.
create program 256 allot
: run ( n1 op -- n2 )
    dup 0 = if drop 1+ exit then       dup 1 = if drop 3 * exit then      dup 2 = if drop 5 xor exit then
    dup 3 = if drop 7 - exit then      dup 4 = if drop negate exit then   dup 5 = if drop 1 rshift exit then
    dup 6 = if drop 9 or exit then     dup 7 = if drop 11 + exit then     dup 8 = if drop 13 xor exit then
    dup 9 = if drop $FFFF and exit then  drop ;
: main ( -- n ) 256 0 do i i * 11 mod i program + c! loop  0 20000000 0 do i 255 and program + c@ run loop ;
main . bye
