\ The built-in words whose behaviour differs from Gforth's.

\ Divide n1 by n2, rounding toward negative infinity. Return the remainder and the quotient.
: /mod ( n1 n2 -- rem quot ) /modf ; inline
\ Divide n1 by n2, rounding toward negative infinity.
: / ( n1 n2 -- quot ) /f ; inline
\ Return the remainder of n1 divided by n2, which has the sign of n2.
: mod ( n1 n2 -- rem ) modf ; inline
\ Divide the double-cell product of n1 and n2 by n3, rounding toward negative infinity. Also return the remainder.
: */mod ( n1 n2 n3 -- rem quot ) */modf ; inline
\ Divide the double-cell product of n1 and n2 by n3, rounding toward negative infinity.
: */ ( n1 n2 n3 -- quot ) */f ; inline
\ Divide the triple-cell product of d1 and n1 by n2, rounding toward negative infinity.
: m*/ ( d1 n1 n2 -- d2 )
    {: d: d1 n1 n2 :} d1 n1 n2 m*/ {: d: quot :}
    d1 nip n1 xor n2 xor 0<             \ Is the exact result negative?
    d1 drop n1 * quot drop n2 * <>      \ Was there a remainder? Comparing the low cells is enough to tell.
    and if quot -1 m+ else quot then ;

\ Reduce a shift count to less than the bits of a cell, as the processor does.
: (shift-count) ( u1 -- u2 ) [ (cell-bits) 1- ] literal and ; inline
\ Shift x1 left by u bits. Only the low bits of u count.
: lshift ( x1 u -- x2 ) (shift-count) lshift ; inline
\ Shift x1 right by u bits, filling with zeros. Only the low bits of u count.
: rshift ( x1 u -- x2 ) (shift-count) rshift ; inline
\ Shift n1 right by u bits, keeping the sign. Only the low bits of u count.
: arshift ( n1 u -- n2 ) (shift-count) arshift ; inline

\ Free a block of the heap. Freeing address 0 does nothing.
: free ( addr -- ior ) dup if free then ;
\ Write out a file's buffered data, without waiting for the disk.
: flush-file ( fileid -- ior ) (flush) ;
\ Return the wait status of the last shell command, which is 256 times its exit status.
: $? ( -- status ) $? 8 lshift ;
\ Holds the output of the latest `sh-get`, as a string variable.
variable sh$ ( -- a-addr )
\ Run a shell command, and return its output, which is valid until the next call. `$?` returns the status.
: sh-get ( c-addr1 u1 -- c-addr2 u2 ) r/o open-pipe throw  dup sh$ $slurp  close-pipe throw drop  sh$ $@ ;
\ Skip leading chars, and parse up to the next char. The counted string is at `here`.
: word ( char "text" -- c-addr ) word  dup c@ 2 +  dup unused > if (full) then  here swap move  here ;
\ Return a word's name, which is empty for a word that `noname` has made.
: name>string ( nt -- c-addr u ) name>string  2dup (nameless) str= if drop 0 then ;
\ Compile code that does what the named word, number or string does inside a definition.
: postpone ( "name" -- ) (name) (postpone-word) ; (compiler)

\ Start a loop that counts from n down to 0, inclusive, and ends with `next`.
: for ( n -- ) ]] 0 tuck max do [[ ; (opens)
\ End a `for` loop.
: next ( -- ) ]] -1 +loop [[ ; (closes)

\ In Gforth a program consumes its command-line arguments one at a time. `(argv-block)` holds a heap array with the
\ address of each argument, `(argv)` points to the remaining part of the array, and `(argc)` holds that part's length.

(import) arguments

\ Remove argument 1 from the remaining arguments, by moving argument 0 into its slot.
: (shift) ( -- ) (argc) @ 1 > if  (argv) @ @+ over ! (argv) !  -1 (argc) +!  then ;
\ Build the array of arguments at its first use, leaving out the script's name.
: (arguments) ( -- )
    (argc) @ if exit then
    argc (argc) !  argc 1+ cells allocate throw  dup (argv-block) ! (argv) !
    argc 1+ 0 do i (arg) (argv) @ i th! loop            \ The extra iteration stores the final 0.
    (script?) if (shift) then ;
\ Holds the number of remaining command-line arguments, which are the program's name and the script's arguments.
: argc ( -- addr ) (arguments) (argc) ;
\ Holds the address of an array of the remaining arguments. Each is the address of a string that ends with a 0.
: argv ( -- addr ) (arguments) (argv) ;
\ Is n the number of a remaining argument?
: (is-left?) ( n -- flag ) 0 argc @ within ;
\ Return remaining argument n, or 0 0 if there is none. Argument 0 is the program's name.
: arg ( n -- addr u ) {: n :}  0 0  n (is-left?) if 2drop  argv @ n th@  dup s-len then ;
\ Remove argument 1, so that the later arguments move down by one.
: shift-args ( -- ) (arguments) (shift) ;
\ Remove argument 1 and return it, or return 0 0 if there is none.
: next-arg ( -- addr u ) 1 arg shift-args ;

\ Make the newest word push its data address and run the code that follows.
: does> ( -- a-addr ) ]] (as-created) does> [[ ; (compiler)

\ The compiler turns a call right before an exit into a jump. A `noop` between the two prevents that.

\ Return to the caller, without turning the preceding call into a tail call.
: exit ( -- ) ]] noop exit [[ ; (compiler)
\ End a definition, without turning its last call into a tail call.
: ; ( -- ) ]] noop ; [[  (forwards) @ if (resolve-forwards) then ; immediate

\ From here on, the compiler lets `r@`, `r>` and `>r` reach the index and limit of a `do` loop.

(self) (loop-scope) !
