\ Everyday words of other Forths, for the family.

require heap   require loops   require strings   (import) common   (import) unsigned   (import) script   (import) facts

\ The flag that the family's comparisons return when they hold.
1 constant true ( -- flag )
\ The flag that is false.
0 constant false ( -- flag )
\ The character code of a blank.
#32 constant bl ( -- char )
\ Is x not 0?
: 0<> ( x -- flag ) 0 <> ; inline
\ Is u1 greater than u2, when both are taken as unsigned?
: u> ( u1 u2 -- flag ) swap u< ; inline
\ Is n at least low, and less than high?
: within ( n low high -- flag ) over - -rot - u> ; inline
\ Multiply by 2.
: 2* ( n1 -- n2 ) dup + ; inline
\ Return -1, 0 or 1 for a number that is negative, 0 or positive.
: sgn ( n1 -- n2 ) -1 max 1 min ; inline

\ The error code for stack underflow.
-4 constant (e-underflow) ( -- code )
\ Copy the cell at depth u to the top. `0 pick` is `dup`.
: pick ( xu ... x0 u -- xu ... x0 xu )
    depth 1- over u> 0= if (e-underflow) throw then  1+ depth swap - cells stk + @ ;
\ Move the cell at depth u to the top. `1 roll` is `swap`.
: roll ( xu ... x0 u -- ... x0 xu ) -if0 drop exit then  swap >r 1- recurse r> swap ;
\ Copy the second pair of cells to the top.
: 2over ( x1 x2 x3 x4 -- x1 x2 x3 x4 x1 x2 ) >r >r 2dup r> r> 2swap ; inline
\ Drop the second pair of cells.
: 2nip ( x1 x2 x3 x4 -- x3 x4 ) rot drop rot drop ; inline
\ Do nothing.
: noop ( -- ) ;
\ The error code of `abort`.
-1 constant (e-abort) ( -- code )
\ Stop the program, with no message of its own.
: abort ( -- ) (e-abort) throw ;

\ Fill u bytes with 0.
: erase ( addr u -- ) 0 fill ; inline
\ Fill u bytes with blanks.
: blank ( addr u -- ) bl fill ; inline
\ Store true at an address.
: on ( addr -- ) true swap ! ; inline
\ Store false at an address.
: off ( addr -- ) false swap ! ; inline
\ Subtract the size of a cell from an address.
: cell- ( addr1 -- addr2 ) cell - ; inline
\ Fetch a pair of cells. x2 is at the lower address.
: 2@ ( addr -- x1 x2 ) dup cell+ @ swap @ ; inline
\ Store a pair of cells. x2 goes at the lower address.
: 2! ( x1 x2 addr -- ) tuck ! cell+ ! ; inline
\ Define a word that pushes the address of the next free byte, so that `allot` can follow.
: create ( "name" -- ) (data-gap) allot  vhere const ;
\ Define a word that pushes the address of two cells, which hold 0.
: 2variable ( "name" -- ) 2 cells var  0 0 vhere 2 cells - 2! ;

\ Turn a range into the limit and the first index for `do`.
: bounds ( addr u -- end addr ) swap tuck + swap ; inline
\ Return the text of a string that has its length in its first byte.
: count ( addr1 -- addr2 u ) 1+ dup 1- c@ ; inline
\ Remove the blanks from the end of a string.
: -trailing ( addr u1 -- addr u2 ) 0 swap ?for  over i + c@ bl <> if drop i 1+ then  ?next ;
\ Find the second string in the first. Return the first from there on and true, or all of it and false.
: search ( addr1 u1 addr2 u2 -- addr3 u3 flag ) 2over 2swap find-string dup 0 >= >r  0 max /string r> ;

\ Convert an unsigned number to a 0-terminated string, in the current base.
: (unsigned) ( u -- str ) 0 <# drop  begin 0 base @ um/mod swap #n -while #> ;
\ Print a 0-terminated string at the right of a field that is n wide.
: (right) ( str n -- ) over s-len - spaces ztype ;
\ Print a number at the right of a field that is n2 wide.
: .r ( n1 n2 -- ) swap <# #s #> swap (right) ;
\ Print an unsigned number at the right of a field that is n wide.
: u.r ( u n -- ) swap (unsigned) swap (right) ;
\ Print an unsigned number and a blank.
: u. ( u -- ) (unsigned) ztype space ;

\ Take the script's next argument, or return 0 0 if none is left.
: next-arg ( -- addr u ) 1 (taken) +!  (taken) @ (script?) - arg dup dup if s-len then ;
