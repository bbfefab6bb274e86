\ A table of 200 words that were made by the program.
200 cells var table
: make ( n -- xt ) here swap (literal) ['] + , (exit) , ;
: main ( -- n ) 200 for i make i cells table + ! next  0 100000 for 200 for i cells table + @ execute next next ;
main . bye
