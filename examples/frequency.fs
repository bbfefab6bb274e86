\ Standard Forth: the ten most frequent words of standard input.  qwc frequency.fs < file

begin-structure /tally
    field: tally.next   field: tally.count   field: tally.name
end-structure

wordlist constant seen                  \ the dictionary serves as the hash table
variable tallies

: new-tally ( a n -- tally )
    {: a n :}  align here {: tally :}  /tally allot
    tallies @ tally tally.next !  tally tallies !  0 tally tally.count !
    here tally tally.name !  a n here place  n 1+ allot
    get-current seen set-current
    s" constant " pad place  a n pad +place  tally pad count evaluate
    set-current  tally ;
: count-word ( a n -- )
    2dup seen search-wordlist if nip nip execute else new-tally then  1 swap tally.count +! ;

create letters 101 allot                \ the word being read, as a counted string
: letter? ( c -- f ) 32 or 'a' 'z' 1+ within ;
: add-letter ( c -- ) letters c@ 100 < if 32 or letters count + c!  letters c@ 1+ letters c! else drop then ;
: end-word ( -- ) letters c@ if letters count count-word  0 letters c! then ;
: read-all ( -- )
    0 letters c!
    begin key dup 0>= while dup letter? if add-letter else drop end-word then repeat drop end-word ;

: commonest ( -- tally|0 )
    0 {: best :}  0 tallies begin @ dup while
        2dup tally.count @ < if nip dup to best dup tally.count @ swap then
    repeat 2drop best ;
: report ( -- )
    10 0 do
        commonest dup 0= if drop leave then
        dup tally.count @ 6 .r space  dup tally.name @ count type cr  0 swap tally.count !
    loop ;

read-all report
