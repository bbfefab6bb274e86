\ A table of 200 words that were made by the program.
create table 200 cells allot
: make ( n -- xt ) >r :noname r> postpone literal postpone + postpone ; ;
: main ( -- n ) 200 0 do i make i cells table + ! loop  0 100000 0 do 200 0 do i cells table + @ execute loop loop ;
main . bye
