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
\ Is it an entry, and not the end of the dictionary?
: (entry?) ( nt -- f ) mem mem-sz + u< ;
\ The word list that a word is in.
: (list) ( nt -- wid ) name>string + 1+ uw@ ;
\ The newest entry that is not a local's.
: latestnt ( -- nt ) latest begin dup (list) 0= while (older) repeat ;

\ Holds the newest built-in entry.
variable (fence) ( -- a )

\ The oldest entry, from nt back, for which xt gives true on x and its token; or 0.
: (oldest) ( nt x xt -- nt|0 )
    2>r 0 swap begin dup (entry?) while  2r@ third @ swap execute if nip dup then  (older) repeat drop 2rdrop ;
\ The name token of a word, or 0.
: >name ( xt -- nt|0 ) latest swap ['] = (oldest) ;
\ Is this the body of that word?
: (body?) ( a xt -- f ) dup (#ops) (here) within if >body = else 2drop false then ;
\ The word whose data is at an address, or 0.
: body> ( a -- xt|0 ) latest swap ['] (body?) (oldest) dup if @ then ;

\ Where `nextname` keeps its string.
(max-counted) 1+ buffer: (name-buffer) ( -- str )
\ Give the next definition this name, so that it takes none from the source.
: nextname ( a n -- ) dup 0= (e-no-name) and throw  (name-buffer) place  (name-buffer) (next-name) ! ;
\ The name of an entry that cannot be found.
: (nameless) ( -- a n ) s"  " ;
\ Give the next definition no name; `latestxt` gives its token.
: noname ( -- ) (nameless) nextname ;
\ The flags that say how a token is compiled. Only the built-in words are searched, to keep that quick.
: (token-flags) ( xt -- bits )
    dup (takes-returns?) (no-tail-bit) and  swap (fence) @ swap ['] = (oldest)
    dup if (flags) c@ (inline-bit) and then  or ;
\ Define a word that has this token.
: alias ( xt -- ) dup (token-flags) add-word (flag) latest ! ;
\ Let the word that is being defined be found, so that it can call itself by name.
: recursive ( -- ) latestnt (flags) dup c@ (hidden-bit) invert and swap c! ; (compiler)
