\ Files, the shell and the command line.
\
\ Most file words are host words, which are written in Rust.

\ The access method for reading.
1 constant r/o ( -- fam )
\ The access method for writing.
2 constant w/o ( -- fam )
\ The access method for reading and writing.
3 constant r/w ( -- fam )
\ Mark an access method as binary, which has no effect.
: bin ( fam1 -- fam2 ) ;
\ Write a string and a line feed to a file.
: write-line ( c-addr u fileid -- ior ) dup >r write-file ?dup 0= if newline r@ write-file then rdrop ;
\ Write a byte to a file.
: emit-file ( char fileid -- ior ) swap (text) c! (text) 1 rot write-file ;
\ Read a byte from a file, or return -1 at the end of the file.
: key-file ( fileid -- n ) (text) 1 rot read-file throw if (text) c@ else -1 then ;
\ Is the file's position at or past its end?
: file-eof? ( fileid -- flag ) dup file-position throw rot file-size throw d>= ;
\ Load the named file unless the file is already loaded, as `require` does.
: needs ( i*x "name" -- j*x ) require ;
\ Read the rest of an open file into the heap. The caller frees c-addr.
: slurp-fid ( fileid -- c-addr u )
    0 0 (/text) {: fileid c-addr u size :}
    begin                                       \ Double the buffer until a read leaves part of it unfilled.
        c-addr size resize throw to c-addr
        c-addr u + size u - fileid read-file throw +to u
    u size = while  size +to size  repeat c-addr u ;
\ Read the whole file with this name into the heap. The caller frees c-addr2.
: slurp-file ( c-addr1 u1 -- c-addr2 u2 )
    r/o open-file throw >r  r@ ['] slurp-fid catch  r> close-file  swap throw throw ;

\ Run a shell command. `$?` returns the command's status.
: system ( c-addr u -- ) (passing) drop system ;
\ Run the rest of the line as a shell command.
: sh ( "command" -- ) #lf parse system ;
\ Return the address and length of a string that ends with a 0 byte, or 0 0 for a null address.
: (text-or-none) ( c-addr|0 -- c-addr u ) dup dup if s-len then ;
\ Return command-line string n, or 0 0 if there is none. String 0 is the program, and 1 is the script.
: arg ( n -- c-addr u ) (arg) (text-or-none) ;
\ Take the script's next argument, or return 0 0 if none is left.
: next-arg ( -- c-addr u ) 1 (taken) +!  (taken) @ (script?) - arg ;
