\ Changing values and locals.
\
\ The code of a value is its address and then a word that fetches, such as `@` or `f@`.
\ `to` tells the kinds of value apart by the word that fetches.

\ Add d to the double at an address.
: (2+!) ( d a-addr -- ) >r r@ 2@ d+ r> 2! ;
\ Return the address of a value's data, and the words that store to and add to the data.
: (value) ( xt -- a-addr xt-store xt-add )
    (pushed) (code@) case
        ['] @ of ['] ! ['] +! endof             ['] 2@ of ['] 2! ['] (2+!) endof
        ['] f@ of ['] f! ['] f+! endof          ['] perform of ['] ! ['] +! endof
        ['] (outfile@) of ['] ! ['] +! endof
        (e-name) throw
    endcase ;
\ Store x in the named value or local. A `2value` takes a pair, and an `fvalue` takes a float.
: to ( x "name" -- )
    ' (local#) if  dup (by-address) (local?) (e-name) and throw  (store-local)
    else  (value) drop (apply)  then ; immediate
\ Add n to the named value or local. A `2value` takes a double, and an `fvalue` takes a float.
: +to ( n "name" -- )
    ' (local#) 0= if (value) nip (apply) exit then              ( slot )
    dup [ (by-address) (is-token) or ] literal (local?) (e-name) and throw
    dup (fetch-local)
    dup (is-float) (local?) if postpone f+ else dup (two-cells) (local?) if postpone d+ else postpone + then then
    (store-local) ; immediate
