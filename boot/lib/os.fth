\ Other programs, folders, and facts about files.
\
\ A command is a text with a program's name and its arguments, and a 0 between each two.

require files   require strings   require text   (import) os

\ Append a name or an argument to a command.
: (command+) ( addr u command -- )
    >r 2dup 0 index-of over < abort" an argument of a command cannot contain a 0 byte"  r> text+ ;
\ Start a command for the named program, which is looked for in `PATH`. No shell is involved.
: command ( addr u -- command ) text-new dup >r (command+) r> ;
\ Add an argument to a command. The program gets the argument just as it is.
: +argument ( command addr u -- command ) rot >r 0 r@ text-emit r@ (command+) r> ;
\ Run a command, free the command, and return the exit status. Throw if the program cannot be started.
: run-command ( command -- status ) dup >r text@ ['] (run-command) catch  r> text-free  throw ;
\ Start a command with a pipe, as `open-pipe` does, and free the command. Close the pipe with `close-pipe`.
: open-command ( command fam -- fileid ior ) swap dup >r text@ rot (open-command)  r> text-free ;

\ Run xt ( addr u -- ) on each name in a string that has a 0 after each name.
: (each-name) ( addr u xt -- )
    +L z! y! x!  begin  y@ 0= if -L exit then  x@ y@ 0 split-off 2swap y! x!  z@ +L execute -L  again ;
\ Run xt ( addr u -- ) on each name in the named folder, in sorted order, except `.` and `..`.
: each-file ( addr u xt -- ) >r (folder-names) r> rot dup >r -rot ['] (each-name) catch  r> free throw  throw ;
\ Join a folder's name and a name in that folder, on the heap. The caller frees addr3.
: join-path ( addr1 u1 addr2 u2 -- addr3 u3 )
    2swap text-new >r  2dup r@ text+
    dup if + 1- c@ '/' <> if '/' r@ text-emit then else 2drop then
    r@ text+  r> text>string ;

\ The kind of a name that no file has.
0 constant no-file ( -- kind )
\ The kind of an ordinary file.
1 constant regular-file ( -- kind )
\ The kind of a folder, or directory.
2 constant folder ( -- kind )
\ The kind that only `(file-kind)` gives to a symbolic link.
3 constant (symbolic-link) ( -- kind )
\ The kind of any other file, such as a device or a named pipe.
4 constant special-file ( -- kind )
\ Return the kind of the named file. A symbolic link has the kind of the file that it leads to.
: file-kind ( addr u -- kind ) 1 (file-kind) ;
\ Is the named file a symbolic link?
: link? ( addr u -- flag ) 0 (file-kind) (symbolic-link) = ;
