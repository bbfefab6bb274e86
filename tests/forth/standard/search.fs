\ Search order.

wordlist constant w  get-current w set-current : dup 9 ; set-current
get-order w swap 1+ set-order dup .  previous 1 dup . .         \ => 9 1 1
s" dup" w search-wordlist . execute .  s" if" forth-wordlist search-wordlist nip .      \ => -1 9 1
s" dup" w find-name-in 0<> .  s" nothing" find-name .           \ => -1 0
: a c" nothing" find nip . c" swap" find nip . ; a              \ => 0 -1
vocabulary v  also v definitions : a 5 ; a .  forth definitions a       \ => 5 0 -1
only w >order get-order . . . . order   \ => 3 4 1 1 search: 4 forth forth current: forth
: b 17 0 do also loop ; ' b catch .                             \ => -49
