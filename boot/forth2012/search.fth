\ Word lists and the search order.

\ Return the word list of the built-in words.
1 constant forth-wordlist ( -- wid )
\ Holds the newest word list that `wordlist` made.
variable (lists) ( -- a-addr )   forth-wordlist (lists) !
\ The highest word list number, since an entry stores the number in two bytes. Tables count down from here.
$FFFF constant (max-lists) ( -- n )
\ Return the highest unused word list number. Throw -49 if every number is in use.
: (free-list) ( -- wid ) (tables) @ ?dup if 1- else (max-lists) then  dup (lists) @ = (e-order-full) and throw ;
\ Make an empty word list.
: wordlist ( -- wid ) (free-list) drop  1 (lists) +! (lists) @ ;
\ Make an empty word list whose names are case-sensitive.
: table ( -- wid ) (free-list) dup (tables) ! ;
\ Return the word list that new definitions join.
: get-current ( -- wid ) (current) @ ;
\ Holds the word list that new definitions join.
(current) constant current ( -- a-addr )
\ Set the word list that new definitions join.
: set-current ( wid -- ) (current) ! ;

\ Return the search order. The word list wid1 is searched first.
: get-order ( -- widn ... wid1 n ) (#order) @ 0 ?do i cells (order) + @ loop (#order) @ ;
\ Set the search order so that wid1 is searched first. If n is -1, set the minimal order, as `only` does.
: set-order ( widn ... wid1 n -- )
    dup -1 = if drop forth-wordlist dup 2 then
    dup (max-order) u> (e-order-full) and throw  dup depth 1- >= (e-underflow) and throw
    dup (#order) !  begin dup while 1- tuck cells (order) + ! repeat drop ;
\ Return the search order. Throw -50 if the order is empty.
: (some-order) ( -- widn ... wid1 n ) get-order dup 0= (e-order-empty) and throw ;
\ Holds the word list that is searched first.
: context ( -- a-addr ) (order) (#order) @ 1 max 1- th ;
\ Replace the first word list of the search order with wid.
: (replace-first) ( wid -- ) >r get-order dup if nip else 1+ then r> swap set-order ;
\ Set the search order to the built-in word list alone.
: only ( -- ) -1 set-order ;
\ Duplicate the first word list of the search order.
: also ( -- ) (some-order) over swap 1+ set-order ;
\ Remove the first word list from the search order.
: previous ( -- ) (some-order) nip 1- set-order ;
\ Add a word list to the front of the search order.
: >order ( wid -- ) >r get-order r> swap 1+ set-order ;
\ Replace the first word list of the search order with the built-in word list.
: forth ( -- ) forth-wordlist (replace-first) ;
\ Make new definitions join the word list that is searched first.
: definitions ( -- ) (some-order) over set-current 0 do drop loop ;
\ Make a word list, and define a word that replaces the first word list of the search order with the new list.
: vocabulary ( "name" -- ) create wordlist , does> @ (replace-first) ;
\ Remove all but the first word list from the search order.
: seal ( -- ) (some-order) over >r 0 do drop loop r> 1 set-order ;
\ Print `forth` for the built-in word list, or else the word list's number.
: (.list) ( wid -- ) dup forth-wordlist = if drop ." forth " exit then . ;
\ Print the search order and the list that new definitions join.
: order ( -- ) ." search: " get-order 0 ?do (.list) loop ." current: " get-current (.list) ;
only

\ Return a word's execution token, and 1 if the word is immediate or else -1.
: (found) ( nt -- xt n ) dup @ swap (immediate?) invert 1 or ;
\ Look up a name in one word list. Return 0 if not found, 1 for an immediate word, and -1 for any other.
: search-wordlist ( c-addr u wid -- 0 | xt 1 | xt -1 ) find-name-in dup if (found) then ;
\ Look up a counted string in the search order. Return 0 if not found, 1 for an immediate word, or else -1.
: find ( c-addr -- c-addr 0 | xt 1 | xt -1 ) dup count find-name dup if nip (found) then ;

\ Define a word that forgets itself and all later words, and restores the search order.
: marker ( "name" -- )
    (here) latest here create , , ,             \ Save the ends of data space, the dictionary and the code.
    (tables) @ ,  (lists) @ ,  get-current ,
    get-order dup , 0 ?do , loop                \ Save the count, and then wid1 to widn.
    does>
        @+ (vh) !  @+ (l) !  @+ (h) !
        @+ (tables) !  @+ (lists) !  @+ set-current
        dup @ >r  r@ th                         ( address-of-widn ) ( R: n )
        r@ 0 ?do dup @ swap cell- loop drop     ( widn ... wid1 ) ( R: n )
        r> set-order  (unrequire) ;
