\ Thousands of warm words, each run through a table.
5000 const #words
#words cells var table
: make ( k -- ) >r
    pad z" : w dup 3 and if " s-cpy r@ s-catn z"  + else 5 xor then dup 1 rshift xor 3 for i + next $FFFF and ;" s-cat outer
    last @ r> cells table + ! ;
#words for i make next
: main ( -- n ) 1 1000 for #words for i cells table + @ execute next next ;
main . cr
