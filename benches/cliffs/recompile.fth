\ A word that is hot for a moment, then forgotten and defined again.
: again-and-again ( -- n ) 0 3000 for z" forget : w 20000 for 1+ next ; w" outer next ;
marker again-and-again . cr
