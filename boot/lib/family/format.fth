\ The family's part of the library `format`.

require strings   (import) unsigned

\ Parse a template up to the next quote.
: (template) ( "text" -- addr u ) 0 (string) s-span ;
\ Is a definition being compiled?
: (compiling?) ( -- flag ) compiling? ;
