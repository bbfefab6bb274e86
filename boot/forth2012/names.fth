\ Names and name tokens.
\
\ A name token is the address of a dictionary entry.

\ Return a word's name.
: name>string ( nt -- c-addr u ) (name-offset) + count ;
\ Return a word's execution token, or 0 if the word is compile-only.
: name>interpret ( nt -- xt|0 ) dup @ swap (flags) c@ (compile-only-bit) and 0= and ;
\ Return a word's execution token, even if the word is compile-only.
: name>int ( nt -- xt ) @ ;
\ Print a word's name and a space.
: id. ( nt -- ) name>string type space ;
\ Print a word's name and a space, as `id.` does.
: .id ( nt -- ) id. ;
\ Return the entry that was made just before nt1.
: (older) ( nt1 -- nt2 ) dup (size-offset) + c@ + ;
\ Return the word list that a word is in. Locals are in word list 0.
: (list) ( nt -- wid ) name>string + 1+ uw@ ;
\ Return the name token of the newest word that is not a local.
: latestnt ( -- nt ) latest begin dup (list) 0= while (older) repeat ;

\ Holds the name token of the newest built-in word.
variable (fence) ( -- a-addr )

\ The buffer in which `nextname` keeps its counted string.
(max-counted) 1+ buffer: (name-buffer) ( -- c-addr )
\ Make the next defining word use a copy of this string as the name, instead of parsing a name.
: nextname ( c-addr u -- ) dup 0= (e-no-name) and throw  (name-buffer) place  (name-buffer) (next-name) ! ;
\ Return the name for an entry that must not be found: a space, which no parsed word can match.
: (nameless) ( -- c-addr u ) s"  " ;
\ Make the next defining word define a word without a name. `latestxt` returns its execution token.
: noname ( -- ) (nameless) nextname ;
\ Return the flags that tell the compiler how to compile xt.
: (token-flags) ( xt -- bits )
    dup (takes-returns?) (no-tail-bit) and  swap >name dup if (flags) c@ (inline-bit) and then  or ;
\ Define a word whose execution token is xt.
: alias ( xt "name" -- ) dup (token-flags) add-word (flag) latest ! ;
\ Make the word that is being defined visible, so that the word can call itself by name.
: recursive ( -- ) latestnt (flags) dup c@ (hidden-bit) invert and swap c! ; (compiler)
