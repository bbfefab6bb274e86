\ A hook that is set to another word from time to time.
variable hook
: up ( n1 -- n2 ) 3 + ;   : down ( n1 -- n2 ) 1- ;
: run ( n1 -- n2 ) 1000 0 do hook @ execute loop ;
: main ( -- n ) 0 40000 0 do i 1 and if ['] up else ['] down then hook ! run loop ;
main . bye
