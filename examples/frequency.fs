\ Standard Forth: the ten most frequent words of standard input.  qwc frequency.fs < file

require array   require map   require sort   require strings

begin-structure entry  2field: >word  field: >count  end-structure
map-new constant counts
array-new constant entries

\ Beyond ASCII, most of what is not a letter lies in three blocks of symbols and punctuation.
: symbol? ( xchar -- flag ) dup $2000 $3040 within  over $1F000 $20000 within or  swap $20 or $F7 = or ;
: letter? ( xchar -- flag ) dup $C0 < if bl or 'a' 'z' 1+ within else symbol? 0= then ;
: count-word ( c-addr u -- ) fold-case counts map-at  1 swap +! ;
: keep-letters ( c-addr u -- )
    bounds ?do  i xc@+ letter? swap i - swap 0= if i over blank then  +loop ;
: count-line ( c-addr u -- ) 2dup keep-letters ['] count-word each-word ;

: add-entry ( c-addr u n -- ) entry allocate throw  tuck >count !  dup entries array-push  >word 2! ;
: before? {: a b -- flag :}
    a >count @ b >count @ 2dup <> if > else 2drop a >word 2@ b >word 2@ str< then ;
: report ( -- )
    counts ['] add-entry map-each  entries array-cells ['] before? sort
    entries array-size 10 min 0 +do  i entries array@  dup >count @ 6 .r space  >word 2@ type cr  loop ;

stdin ' count-line each-line  report
