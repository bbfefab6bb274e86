\ Programming tools.

\ Print the cell at an address.
: ? ( a -- ) @ . ;
\ Print the depth of the stack and its cells, bottom first.
: .s ( -- ) '<' emit depth 0 .r ." > "  depth 0 ?do i 1+ cells stk + ? loop ;
\ Print an address.
: .addr. ( a -- ) hex. ;
\ List the words of the search order: your own, then the common ones, then the internal ones.
: words ( -- ) -1 (words) ;
\ Print so many hex digits.
: (.hex) ( u digits -- )
    begin dup while  1- 2dup 4 * rshift $F and  s" 0123456789ABCDEF" drop + c@ emit  repeat 2drop ;
\ The bytes in a line of a dump.
16 constant (/dump) ( -- n )
\ Print one line of a dump.
: (dump) ( a n -- )
    over 8 (.hex) space
    (/dump) 0 do  space  i over < if over i + c@ 2 (.hex) else 2 spaces then  loop  2 spaces
    bounds do i c@ dup bl '~' 1+ within 0= if drop '.' then emit loop cr ;
\ Print n bytes in hex and as text.
: dump ( a n -- ) begin dup 0> while 2dup (/dump) min (dump) (/dump) /string repeat 2drop ;

\ Is the word named next defined?
: [defined] ( -- f ) (name) find-name 0<> ; immediate
\ Is the word named next undefined?
: [undefined] ( -- f ) postpone [defined] 0= ; immediate
\ Like `[defined]`, but when it runs.
: defined ( -- f ) postpone [defined] ;
\ End an `[if]`.
: [then] ( -- ) ; immediate
\ The same as `[then]`.
: [endif] ( -- ) ; immediate
\ How a word that is skipped changes the depth of `[if]`.
: (nesting) ( depth a n -- depth )
    {: a n :} a c@ '[' <> if exit then
    a n s" [if]" (same?) -  a n s" [ifdef]" (same?) -  a n s" [ifundef]" (same?) -
    a n s" [then]" (same?) +  a n s" [endif]" (same?) +
    a n s" [else]" (same?) over 1 = and + ;
\ Fail because what was opened on this line is never closed.
: (unclosed) ( line -- )
    decimal 0 <# s"  has no `[then]`" holds #s s" unbalanced: the `[if]` or `[else]` of line " holds #>
    (e-unbalanced) -rot (fail) ;
\ Skip the source up to the matching `[else]` or `[then]`.
: [else] ( -- )
    sourceline# 1 begin  (next-word) dup 0= if fourth (unclosed) then  (nesting) ?dup 0= until drop ; immediate
\ If f is 0, skip the source up to the matching `[else]` or `[then]`.
: [if] ( f -- ) 0= if postpone [else] then ; immediate
\ The same as `[defined] name [if]`.
: [ifdef] ( -- ) defined postpone [if] ; immediate
\ The same as `[undefined] name [if]`.
: [ifundef] ( -- ) defined 0= postpone [if] ; immediate
\ The same as a backslash; Gforth takes the line as documentation.
: \g ( -- ) postpone \ ; immediate
\ Programs store false here to silence Gforth. Nothing reads it.
variable warnings ( -- a )

\ Move n cells and n to the return stack.
: n>r ( ... n -- ) r> swap dup 0 ?do rot >r loop >r >r ; compile-only
\ Take back what `n>r` moved.
: nr> ( -- ... n ) r> r> dup 0 ?do r> -rot loop swap >r ; compile-only

\ Is the word hidden, as it is while it is being defined?
: (hidden?) ( nt -- f ) (flags) c@ (hidden-bit) and 0<> ;
\ Run xt on each name token of a word list, newest first, until it gives false.
: traverse-wordlist ( ... xt wid -- ... )
    {: xt wid | nt :}
    begin nt wid (older-in) dup to nt while
        nt (hidden?) 0= if nt xt execute 0= if exit then then
    repeat ;
\ Define the name that comes next as another for the one after it.
: synonym ( -- ) (name) (passing) (') >r (header)  r@ @ latest !  r> (flags) c@ (flag) ;
\ Forget the word named next and all later words; their space is not used again.
: forget ( -- )
    (') dup (fence) @ u>= abort" a built-in word cannot be forgotten"  (older) (l) ! (unrequire) ;
