\ Standard Forth: the ten most frequent words of standard input.  qwc frequency.fs < file

require array   require sort

table constant seen                     \ each word is a variable in here, which holds its count
array-new constant tallies              \ their name tokens

: tally ( nt -- a ) name>int execute ;
: new-word ( a n -- nt )
    get-current >r seen set-current  nextname variable  r> set-current
    latest dup tallies array-push ;
: count-word ( a n -- ) 2dup seen find-name-in ?dup-if nip nip else new-word then  1 swap tally +! ;

100 constant longest
create letters longest 1+ allot         \ the word being read, as a counted string
: letter? ( c -- f ) bl or 'a' 'z' 1+ within ;
: add-letter ( c -- ) letters c@ longest < if bl or letters count + c!  letters c@ 1+ letters c! else drop then ;
: end-word ( -- ) letters c@ if letters count count-word  0 letters c! then ;
: read-all ( -- )
    0 letters c!
    begin key dup 0>= while dup letter? if add-letter else drop end-word then repeat drop end-word ;

: report ( -- )
    tallies array-cells [: tally @ swap tally @ < ;] sort
    tallies array-size 10 min 0 +do  i tallies array@  dup tally @ 6 .r space  name>string type cr  loop ;

read-all report
