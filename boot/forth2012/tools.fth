\ Programming tools.

\ Print the cell at an address.
: ? ( a-addr -- ) @ . ;
\ Print the depth of the stack and its cells, bottom first.
: .s ( -- ) '<' emit depth 0 .r ." > "  depth 0 ?do i 1+ cells stk + ? loop ;
\ Print an address in hex.
: .addr. ( addr -- ) hex. ;
\ List the words of the search order: your own, then the common ones, then the internal ones.
: words ( -- ) -1 (words) ;
\ Print the low n hex digits of u.
: (.hex) ( u n -- )
    begin dup while  1- 2dup 4 * rshift $F and  s" 0123456789ABCDEF" drop + c@ emit  repeat 2drop ;
\ The number of bytes in a line of a dump.
16 constant (/dump) ( -- n )
\ Print one line of a dump.
: (dump) ( addr u -- )
    over 8 (.hex) space
    (/dump) 0 do  space  i over < if over i + c@ 2 (.hex) else 2 spaces then  loop  2 spaces
    bounds do i c@ dup bl '~' 1+ within 0= if drop '.' then emit loop cr ;
\ Print u bytes of memory in hex and as text.
: dump ( addr u -- ) begin dup 0> while 2dup (/dump) min (dump) (/dump) /string repeat 2drop ;

\ Is the named word defined?
: [defined] ( "name" -- flag ) (name) find-name 0<> ; immediate
\ Is the named word undefined?
: [undefined] ( "name" -- flag ) postpone [defined] 0= ; immediate
\ Is the named word defined? Unlike `[defined]`, this word is not immediate, and parses at run time.
: defined ( "name" -- flag ) postpone [defined] ;
\ End an `[if]`.
: [then] ( -- ) ; immediate
\ End an `[if]`, as `[then]` does.
: [endif] ( -- ) ; immediate
\ Update n1, the nesting depth of `[if]`, for a word that is being skipped.
: (nesting) ( n1 c-addr u -- n2 )
    {: d: name :} name drop c@ '[' <> if exit then              \ A true flag is -1, so `-` counts up.
    name s" [if]" (same?) -  name s" [ifdef]" (same?) -  name s" [ifundef]" (same?) -
    name s" [then]" (same?) +  name s" [endif]" (same?) +
    name s" [else]" (same?) over 1 = and + ;                    \ Only the outermost `[else]` ends the skipping.
\ Report that the `[if]` or `[else]` on this line has no `[then]`.
: (unclosed) ( line -- )
    decimal 0 <# s"  has no `[then]`" holds #s s" unbalanced: the `[if]` or `[else]` of line " holds #>
    (e-unbalanced) -rot (fail) ;
\ Skip the source up to the matching `[else]` or `[then]`.
: [else] ( -- )
    sourceline# 1 begin                         ( line nesting )
        (next-word) dup 0= if fourth (unclosed) then  (nesting)
    ?dup 0= until drop ; immediate
\ If x is 0, skip the source up to the matching `[else]` or `[then]`.
: [if] ( x -- ) 0= if postpone [else] then ; immediate
\ Unless the named word is defined, skip the source up to the matching `[else]` or `[then]`.
: [ifdef] ( "name" -- ) defined postpone [if] ; immediate
\ If the named word is defined, skip the source up to the matching `[else]` or `[then]`.
: [ifundef] ( "name" -- ) defined 0= postpone [if] ; immediate
\ Skip the rest of the line as a comment. Gforth uses such lines as documentation.
: \g ( "text" -- ) postpone \ ; immediate
\ A variable that has no effect. Programs store false here to silence Gforth's warnings.
variable warnings ( -- a-addr )

\ `n>r` and `nr>` first take their own return address off the return stack, and put the address back last.

\ Move n cells, and then n, to the return stack.
: n>r ( x1 ... xn n -- ) r> swap dup 0 ?do rot >r loop >r >r ; compile-only
\ Move the cells and the count that `n>r` saved back to the data stack.
: nr> ( -- x1 ... xn n ) r> r> dup 0 ?do r> -rot loop swap >r ; compile-only

\ Is the word hidden? A word is hidden while its definition is open.
: (hidden?) ( nt -- flag ) (flags) c@ (hidden-bit) and 0<> ;
\ Work like `(older-in)`. The very next entry is usually in the same word list, and then no search is needed.
: (next-in) ( nt1 wid -- nt2|0 )
    {: nt wid :}
    nt if  nt (older) dup [ mem mem-sz + ] literal u< if dup (list) wid = ?exit then drop  then  nt wid (older-in) ;
\ Run xt ( i*x nt -- j*x flag ) on each word of a word list, newest first, until xt returns false.
: traverse-wordlist ( i*x xt wid -- j*x )
    {: xt wid | nt :}
    begin nt wid (next-in) dup to nt while
        nt (hidden?) 0= if nt xt execute 0= if exit then then
    repeat ;
\ Define the name new as another name for the word old.
: synonym ( "new" "old" -- ) (name) (passing) (') >r (header)  r@ @ latest !  r> (flags) c@ (flag) ;
\ Forget the named word and all later words. Their code and data space is not reused.
: forget ( "name" -- )
    (') dup (fence) @ u>= abort" a built-in word cannot be forgotten"  (older) (l) ! (unrequire) ;
