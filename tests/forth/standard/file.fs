\ File access.

s" f" w/o bin create-file throw value f
s" 1 ." f write-line .  s" 2 " f write-file .  '.' f emit-file .  f flush-file .  f close-file . \ => 0 0 0 0 0
s" f" r/w open-file throw to f  f file-size . d.                        \ => 0 7
pad 80 f read-line . . .  f file-position . d.                          \ => 0 -1 3 0 4
pad 80 f read-file . .  pad 80 f read-line . . .                        \ => 0 3 0 0 0
0. f reposition-file .  f include-file  f close-file .                  \ => 0 1 2 -37
s" f" s" g" rename-file .  s" f" file-status nip .                      \ => 0 -38
s" g" required  require g  include g  s" g" included                    \ => 1 2 1 2 1 2
s" g" r/w open-file throw to f  3. f resize-file .  f file-size . d.    \ => 0 0 3
f close-file drop
s" g" r/o open-file throw to f  s" x" f write-file .                    \ => -37
f close-file drop  s" g" delete-file .  s" g" delete-file .             \ => 0 -38
( a comment
over two lines) 3 .                                                     \ => 3

s" echo 1 . > g" system
marker m  require g  m  require g  require g                            \ => 1 1
