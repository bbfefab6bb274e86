\ Strings as an address and a length, and reading lines.

(import) compare   (import) reading

\ The address and length of a string that ends with a 0.
: s-span ( str -- a n ) dup s-len ;
\ The text up to the next quote.
: s" ( -- a n ) [ ' z" , ] compiling? if ['] s-span , else s-span then ; immediate
\ Drop the first k characters.
: /string ( a n k -- a n ) tuck - >r + r> ; inline
\ Exchange the top two pairs.
: 2swap ( a b c d -- c d a b ) rot >r rot r> ; inline
