\ Calling C, with the words that standard Forth has for it.

(import) c

\ Return the address and the length of a 0-terminated string, which the words for C take.
: c-span ( str -- addr u ) dup s-len ;
