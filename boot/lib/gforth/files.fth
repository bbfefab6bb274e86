\ File names, search paths, input and blocks.

\ Return the folder in a file's name, with its final slash. The result is empty if the name has no slash.
: dirname ( c-addr u1 -- c-addr u2 ) '/' scan-back ;
\ Return a file's name without its folder.
: basename ( c-addr1 u1 -- c-addr2 u2 ) 2dup dirname nip /string ;
\ Does a file's name start with `/`, `~`, `./` or a drive? Such a name is not looked for along a path.
: absolute-file? ( c-addr u -- flag )
    {: d: name :}  name s" /" string-prefix?  name s" ~" string-prefix? or  name s" ./" string-prefix? or
    name 1 safe/string s" :" string-prefix? or ;
\ Does a name match a pattern, in which `?` stands for any character and `*` for any number of characters?
: filename-match ( c-addr1 u1 c-addr2 u2 -- flag )
    2swap {: d: pattern d: name :}
    pattern '*' $split nosplit? {: fixed length d: rest is-last :}
    name nip length < if false exit then
    length 0 ?do  fixed i + c@ dup '?' <> swap name drop i + c@ <> and if false unloop exit then  loop
    is-last if name nip length = exit then
    name nip 1+ length do  name i /string rest recurse if true unloop exit then  loop  false ;
\ Create a folder and any missing folders above it.
: mkdir-parents ( c-addr u mode -- ior )
    {: name length mode :}
    length 1 +do  name i + c@ '/' = if name i mode =mkdir drop then  loop  name length mode =mkdir ;
\ Return the access method unchanged. New files get the system's default permissions.
: +fmode ( fam1 mode -- fam2 ) drop ;
\ Would `key-file` return a byte? This is exact only for a regular file or standard input.
: key?-file ( fileid -- flag ) dup stdin = if drop key? else file-eof? 0= then ;

\ A path is a string variable that holds folders, with a 0 byte between each two.
\ `.` is the folder of the file that is being interpreted, and `~+` is the working directory.

\ Remove all folders from a path.
: clear-path ( path -- ) 0 0 rot $! ;
\ Add a folder to the end of a path.
: also-path ( c-addr u path -- ) dup $@len if 0 over c$+! then  $+! ;
\ Add the named folder to the end of a path.
: path+ ( path "folder" -- ) parse-name rot also-path ;
\ Replace the folders of a path with those that follow, which are separated by `|`.
: path= ( path "folders" -- )
    {: path :}  path clear-path  parse-name begin dup while '|' $split 2swap path also-path repeat 2drop ;
\ Print the folders of a path.
: .path ( path -- ) 0 [: type space ;] $iter ;
\ Return the path along which `include` and `require` look for a file. The folders of `-I` come after it.
: fpath ( -- path ) (fpath) @ 0= if s\" .\z~+" (fpath) $! then  (fpath) ;
\ Add the named folder to the end of `fpath`.
: fpath+ ( "folder" -- ) fpath path+ ;
\ Replace the folders of `fpath` with those that follow, which are separated by `|`.
: fpath= ( "folders" -- ) fpath path= ;
\ Print the folders of `fpath`.
: .fpath ( -- ) fpath .path ;
\ Open the first file of this name along a path for reading, and return the file's full name.
: open-path-file ( c-addr1 u1 path -- fileid c-addr2 u2 0 | ior )
    (along) 2dup r/o open-file ?dup if nip nip nip else -rot 0 then ;
\ Return the full name of the first file of this name along a path. Throw if there is none.
: file>path ( c-addr1 u1 path -- c-addr2 u2 ) open-path-file throw  rot close-file throw ;
\ Return the full name of the file that `included` would read. Throw if there is none.
: file>fpath ( c-addr1 u1 -- c-addr2 u2 ) fpath file>path ;
\ Skip the rest of the source file.
: \\\ ( "text" -- ) begin refill 0= until  source nip >in ! ; immediate
\ Skip the rest of the line, which names the program that runs a script.
: #! ( "text" -- ) postpone \ ; immediate

\ Holds the file from which `key` and `accept` read, or 0 for standard input.
variable (infile) ( -- a-addr )
\ Return the file from which `key` and `accept` read.
: infile-id ( -- fileid ) (infile) @ ?dup 0= if stdin then ;
\ Run xt ( i*x -- j*x ) with its input coming from a file, and restore the input even after an error.
: infile-execute ( i*x xt fileid -- j*x ) dup stdin <> and (infile) !@ >r  catch  r> (infile) !  throw ;
\ Read a byte from the keyboard, or from the file of `infile-execute`.
: key ( -- char ) (infile) @ ?dup if key-file else key then ;
\ Would `key` return at once?
: key? ( -- flag ) (infile) @ ?dup if key?-file else key? then ;
\ Read a line from standard input, or from the file of `infile-execute`, and return the line's length.
: accept ( c-addr max -- u ) (infile) @ ?dup if read-line throw drop else accept then ;
\ Read a byte as `key` does. At the end of the input, the result is negative.
: key-ior ( -- char|ior ) key ;
\ Holds the length of the line that `expect` has read.
variable span ( -- a-addr )
\ Read a line as `accept` does, and store its length in `span`.
: expect ( c-addr max -- ) accept span ! ;
\ Print the n1 bytes in a buffer, read the rest of the line after them, and return the whole length.
: edit-line ( c-addr max n1 -- n2 ) {: buffer size n :}  buffer n type  buffer size n /string accept n + ;
\ Return the address of the line that is being interpreted.
: tib ( -- c-addr ) source drop ;
\ Holds the length that `#tib` last found.
variable (#tib) ( -- a-addr )
\ Holds the length of the line that is being interpreted. Storing here has no effect.
: #tib ( -- a-addr ) source nip (#tib) !  (#tib) ;

\ The number of characters in a line of a block.
(/line) constant c/l ( -- n )
\ The number of lines in a block.
(/block) (/line) / constant l/s ( -- n )
\ Does a buffer hold unsaved changes to block u?
: updated? ( u -- flag ) (assigned) dup if (changed) @ then ;
\ Interpret the block that is n after the current one.
: +load ( i*x n -- j*x ) blk @ + load ;
\ Interpret the blocks from n1 to n2 after the current one.
: +thru ( i*x n1 n2 -- j*x ) blk @ + swap blk @ + swap thru ;
\ Interpret block 1 of the file with this name, and then return to the current block file.
: block-included ( i*x c-addr u -- j*x )
    (block-file) count save-mem {: old length :}
    open-blocks  1 ['] load catch  old length open-blocks  old free throw  throw ;

\ Return the time in nanoseconds since the start of 1970. The clock counts whole microseconds.
: ntime ( -- ud ) utime #1000 1 m*/ ;
\ Wait for ud nanoseconds, rounded up to milliseconds.
: ns ( ud -- ) #999999 m+ #1000000 um/mod nip ms ;
