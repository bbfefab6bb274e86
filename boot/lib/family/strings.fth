\ Address-and-length strings for the family.
\
\ The library `strings` is shared with standard Forth. This part adds the standard words that the family lacks.

(import) compare   require files   require text

\ Convert a string that ends with a 0 to an address and a length.
: s-span ( str -- addr u ) dup s-len ;
\ The text that holds the result of `s>z`.
text-new constant (terminated) ( -- text )
\ Copy a string, and end the copy with a 0, as `system` and `fopen` need. The next call overwrites the copy.
: s>z ( addr u -- str ) (terminated) text-clear  (terminated) text+  0 (terminated) text-emit  (terminated) text@ drop ;
\ Return the text up to the next quote as an address and a length.
: s" ( "text" -- addr u )
    [ ' z" , ]                          \ This compiles a call to `z"`, which is immediate and would otherwise run now.
    compiling? if ['] s-span , else s-span then ; immediate
\ Remove the first n characters from a string.
: /string ( addr1 u1 n -- addr2 u2 ) tuck - >r + r> ; inline
\ Exchange the top two pairs of cells.
: 2swap ( x1 x2 x3 x4 -- x3 x4 x1 x2 ) rot >r rot r> ; inline
