\ Name tokens, which are the addresses of dictionary entries.

\ A word's name.
: name>string ( nt -- a n ) (name-offset) + count ;
\ A word's token, or 0 if it works only inside a definition.
: name>interpret ( nt -- xt|0 ) dup @ swap (flags) c@ (compile-only-bit) and 0= and ;
\ A word's token.
: name>int ( nt -- xt ) @ ;
\ Print a word's name and a blank.
: id. ( nt -- ) name>string type space ;
\ The same as `id.`.
: .id ( nt -- ) id. ;
\ The entry that was made before this one.
: (older) ( nt -- nt ) dup (size-offset) + c@ + ;
\ The word list that a word is in.
: (list) ( nt -- wid ) name>string + 1+ uw@ ;
\ The newest entry that is not a local's.
: latestnt ( -- nt ) latest begin dup (list) 0= while (older) repeat ;

\ Holds the newest built-in entry.
variable (fence) ( -- a )

\ Where `nextname` keeps its string.
(max-counted) 1+ buffer: (name-buffer) ( -- str )
\ Give the next definition this name, so that it takes none from the source.
: nextname ( a n -- ) dup 0= (e-no-name) and throw  (name-buffer) place  (name-buffer) (next-name) ! ;
\ The name of an entry that cannot be found.
: (nameless) ( -- a n ) s"  " ;
\ Give the next definition no name; `latestxt` gives its token.
: noname ( -- ) (nameless) nextname ;
\ The flags that say how a token is compiled.
: (token-flags) ( xt -- bits )
    dup (takes-returns?) (no-tail-bit) and  swap >name dup if (flags) c@ (inline-bit) and then  or ;
\ Define a word that has this token.
: alias ( xt -- ) dup (token-flags) add-word (flag) latest ! ;
\ Let the word that is being defined be found, so that it can call itself by name.
: recursive ( -- ) latestnt (flags) dup c@ (hidden-bit) invert and swap c! ; (compiler)
