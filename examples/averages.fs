#!/usr/bin/env -S qwc -d std --run
require csv  require format  require map  require options

s" Prints the average of one column of a CSV file, for each value of another." about
s" [FILE]" operands
s" -g, --group=NAME   the column to group by" option constant group
s" -v, --values=NAME  the column to average" option constant values
s" -p, --places=N     the decimal places [default: 2]" option constant places

begin-structure tally  field: >count  ffield: >sum  end-structure
map-new constant tallies                \ from each group's name to its tally
0 value widest                          \ the length of the longest name

: tally-of ( c-addr u -- tally ) dup widest max to widest
    tallies map-at  dup @ 0= if tally allocate throw dup tally erase over ! then  @ ;
: add-row {: file name# value# -- :}
    value# file csv-number 0= if file csv-line value# file csv@ fail" line %d: `%s` is not a number" then
    name# file csv@ trim tally-of  1 over >count +!  >sum f+! ;
: .group {: name length it -- :}
    widest name length  it >count @  places option-integer  it >sum f@ it >count @ s>f f/  printf" %-*s %8d %14.*f%n" ;
: main ( -- )
    parse-options  0 open-operand csv-new {: file :}  file csv-next drop
    group option@ file csv-column  values option@ file csv-column {: name# value# :}
    begin file csv-next while  file csv-blank? 0= if file name# value# add-row then  repeat
    tallies ['] .group map-each ;
