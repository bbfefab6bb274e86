\ Floating-point support for the family.
\
\ This part imports the kernel's float words, and turns on literals such as 1.5e. The rest of the library is the file
\ floats.fth, which standard Forth also uses.

(import) floats   (import) facts

\ Compile the primitive `exit`.
: (exit,) ( -- ) (exit) , ;
