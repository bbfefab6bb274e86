\ Running a word by its name.
: bump ( n1 -- n2 ) 3 + ;
: main ( -- n ) 0 100000 0 do s" bump 1+" evaluate loop ;
main . bye
