\ Files, the shell and the command line. Most file words are host words.

\ The access method for reading.
1 constant r/o ( -- fam )
\ The access method for writing.
2 constant w/o ( -- fam )
\ The access method for both.
3 constant r/w ( -- fam )
\ Mark an access method as binary, which changes nothing.
: bin ( fam -- fam ) ;
\ Write a string and a line feed.
: write-line ( a n fh -- ior ) dup >r write-file ?dup 0= if newline r@ write-file then rdrop ;
\ Write a byte.
: emit-file ( c fh -- ior ) swap (text) c! (text) 1 rot write-file ;
\ Read a byte, or give -1 at the end of the file.
: key-file ( fh -- c ) (text) 1 rot read-file throw if (text) c@ else -1 then ;
\ Is the position at the end of the file?
: file-eof? ( fh -- f ) dup file-position throw rot file-size throw d>= ;
\ The same as `require`.
: needs ( -- ) require ;
\ Read the rest of a file to the heap.
: slurp-fid ( fh -- a n )
    0 0 (/text) {: fh a n size :}
    begin
        a size resize throw to a  a n + size n - fh read-file throw +to n
    n size = while  size +to size  repeat a n ;
\ Read a whole file to the heap.
: slurp-file ( a n -- a n ) r/o open-file throw >r  r@ ['] slurp-fid catch  r> close-file  swap throw throw ;

\ Run a shell command; `$?` gives its status.
: system ( a n -- ) (passing) drop system ;
\ Run the rest of the line as a shell command.
: sh ( -- ) #lf parse system ;
\ The text of a string that ends with a 0, or 0 0 if there is no string.
: (text-or-none) ( str|0 -- a n ) dup dup if s-len then ;
\ The nth command-line string, or 0 0: 0 is the program, and 1 the script.
: arg ( n -- a n ) (arg) (text-or-none) ;
\ The script's next argument, or 0 0.
: next-arg ( -- a n ) 1 (taken) +!  (taken) @ (script?) - arg ;
