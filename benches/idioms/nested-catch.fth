\ A throw that passes through three catches.
: risky ( n -- ) 1 and 1+ throw ;
: low ( n -- ) ['] risky catch nip dup 1 = if drop 0 then throw ;
: high ( n -- ) ['] low catch dup if nip then dup 2 = if drop 0 then throw ;
: main ( -- n ) 0 2000000 for i ['] high catch + 1+ next ;
main . bye
