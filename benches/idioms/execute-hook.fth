\ A hook that is set to another word from time to time.
variable hook
: up ( n1 -- n2 ) 3 + ;   : down ( n1 -- n2 ) 1- ;
: run ( n1 -- n2 ) 1000 for hook @ execute next ;
: main ( -- n ) 0 40000 for i 1 and if ['] up else ['] down then hook ! run next ;
main . bye
