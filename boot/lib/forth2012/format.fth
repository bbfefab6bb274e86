\ Standard Forth's part of the library `format`.

\ Parse a template up to the next quote.
: (template) ( "text" -- addr u ) '"' parse ;
\ Is a definition being compiled?
: (compiling?) ( -- flag ) state @ ;
