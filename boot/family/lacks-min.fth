\ The primitives that only QWC and FWC have.

\ Keep the lesser.
: min ( a b -- n ) over over > if swap then drop ;
\ Keep the greater.
: max ( a b -- n ) over over < if swap then drop ;
