\ Files, and the command line.

\ Open a file for reading; 0 on failure.
: fopen-r ( name -- fh ) z" rb" fopen ;
\ Make a file empty and open it for writing; 0 on failure.
: fopen-w ( name -- fh ) z" wb" fopen ;
\ Send output to a file.
: ->file ( fh -- ) output-fp ! ;
\ Send output to standard output again.
: ->stdout ( -- ) 0 ->file ;
\ Send output to standard output again, and close the file that it went to.
: ->stdout! ( -- ) output-fp @ ->stdout ?dup if fclose then ;

\ The nth command-line string, or 0 if there are fewer.
: arg ( n -- str ) (arg) ;
