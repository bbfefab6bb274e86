\ The primitives that only QWC and FWC have.

\ Return the lesser of two numbers.
: min ( n1 n2 -- n3 ) over over > if swap then drop ;
\ Return the greater of two numbers.
: max ( n1 n2 -- n3 ) over over < if swap then drop ;
