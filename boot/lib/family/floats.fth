\ The kernel's floats and their literals, such as 1.5e.

(import) floats

\ Compile the primitive `exit`.
: (exit,) ( -- ) (exit) , ;
