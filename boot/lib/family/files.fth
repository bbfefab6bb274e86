\ Standard Forth's words for files, folders and pipes. They take a name as an address and a length.

(import) files   (import) reading   (import) pipes

\ The access method for reading.
1 constant r/o ( -- fam )
\ The access method for writing.
2 constant w/o ( -- fam )
\ The access method for reading and writing.
3 constant r/w ( -- fam )
\ Holds a line feed.
1 cells var (line-feed) ( -- addr )
#10 (line-feed) c!
\ Write a string and a line feed to a file.
: write-line ( addr u fileid -- ior ) dup >r write-file ?dup 0= if (line-feed) 1 r@ write-file then rdrop ;
