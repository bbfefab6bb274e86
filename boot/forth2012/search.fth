\ Word lists and the search order.

\ The word list of the built-in words.
1 constant forth-wordlist ( -- wid )
\ Holds the newest word list.
variable (lists) ( -- a )   forth-wordlist (lists) !
\ The most word lists: an entry has two bytes for its own. Tables are numbered down from there.
$FFFF constant (max-lists) ( -- n )
\ The highest number that is free for a word list, if one is.
: (free-list) ( -- wid ) (tables) @ ?dup if 1- else (max-lists) then  dup (lists) @ = (e-order-full) and throw ;
\ Make an empty word list.
: wordlist ( -- wid ) (free-list) drop  1 (lists) +! (lists) @ ;
\ Make an empty word list that tells upper case from lower.
: table ( -- wid ) (free-list) dup (tables) ! ;
\ The word list that new definitions join.
: get-current ( -- wid ) (current) @ ;
\ Holds the word list that new definitions join.
(current) constant current ( -- a )
\ Set the word list that new definitions join.
: set-current ( wid -- ) (current) ! ;

\ The search order, with the list searched first on top.
: get-order ( -- ... n ) (#order) @ 0 ?do i cells (order) + @ loop (#order) @ ;
\ Set the search order; -1 sets the least.
: set-order ( ... n -- )
    dup -1 = if drop forth-wordlist dup 2 then
    dup (max-order) u> (e-order-full) and throw  dup depth 1- >= (e-underflow) and throw
    dup (#order) !  begin dup while 1- tuck cells (order) + ! repeat drop ;
\ The search order, which must not be empty.
: (some-order) ( -- ... n ) get-order dup 0= (e-order-empty) and throw ;
\ Holds the word list that is searched first.
: context ( -- a ) (order) (#order) @ 1 max 1- th ;
\ Search a word list first in place of the present first.
: (replace-first) ( wid -- ) >r get-order dup if nip else 1+ then r> swap set-order ;
\ Search the built-in words alone.
: only ( -- ) -1 set-order ;
\ Repeat the first list of the search order.
: also ( -- ) (some-order) over swap 1+ set-order ;
\ Drop the first list of the search order.
: previous ( -- ) (some-order) nip 1- set-order ;
\ Add a list to the front of the search order.
: >order ( wid -- ) >r get-order r> swap 1+ set-order ;
\ Search the built-in words first in place of the present first.
: forth ( -- ) forth-wordlist (replace-first) ;
\ Let new definitions join the list searched first.
: definitions ( -- ) (some-order) over set-current 0 do drop loop ;
\ Define a word that acts as `forth` does, for a new word list.
: vocabulary ( -- ) create wordlist , does> @ (replace-first) ;
\ Search the first list of the search order alone.
: seal ( -- ) (some-order) over >r 0 do drop loop r> 1 set-order ;
\ Print the name of a word list.
: (.list) ( wid -- ) dup forth-wordlist = if drop ." forth " exit then . ;
\ Print the search order and the list that new definitions join.
: order ( -- ) ." search: " get-order 0 ?do (.list) loop ." current: " get-current (.list) ;
only

\ A word's token, and 1 if it is immediate or else -1.
: (found) ( nt -- xt n ) dup @ swap (immediate?) invert 1 or ;
\ Look a name up in one word list.
: search-wordlist ( a n wid -- 0 | xt 1 | xt -1 ) find-name-in dup if (found) then ;
\ Look a counted string up in the search order.
: find ( str -- str 0 | xt 1 | xt -1 ) dup count find-name dup if nip (found) then ;

\ Define a word that forgets itself and all later words, and restores the search order.
: marker ( -- )
    (here) latest here create , , ,  (lists) @ (tables) @ 2,  get-current ,  get-order dup , 0 ?do , loop
    does> dup @ (vh) !  cell+ dup 2@ (l) ! (h) !  2 cells + dup 2@ (tables) ! (lists) !
        2 cells + dup @ set-current  cell+ dup @ >r  r@ cells + r@ 0 ?do dup @ swap cell- loop drop r> set-order  (unrequire) ;
