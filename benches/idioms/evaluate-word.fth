\ Running a word by its name.
: bump ( n1 -- n2 ) 3 + ;
: main ( -- n ) 0 100000 for z" bump 1+" outer next ;
main . bye
