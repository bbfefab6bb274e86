\ Files and the command line.

\ Open a file for reading, and return its handle, or 0 on failure. Close it with `fclose`.
: fopen-r ( filename -- handle ) z" rb" fopen ;
\ Create or empty a file, open it for writing, and return its handle, or 0 on failure. Close it with `fclose`.
: fopen-w ( filename -- handle ) z" wb" fopen ;
\ Redirect output to an open file.
: ->file ( handle -- ) output-fp ! ;
\ Send output to standard output again. The file stays open.
: ->stdout ( -- ) 0 ->file ;
\ Send output to standard output again, and close the file that output was redirected to.
: ->stdout! ( -- ) output-fp @ ->stdout ?dup if fclose then ;

\ Return command-line argument n, or 0 if there is none. Argument 0 is the program.
: arg ( n -- str ) (arg) ;
