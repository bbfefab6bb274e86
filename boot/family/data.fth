\ Variables.
\
\ Code has the first quarter of `mem`. Variables grow up from the multiple of 8
\ there, toward the dictionary, which grows down from the end.

\ The start of the space for variables.
mem-sz 4 / -8 and mem + const vars ( -- a )
vars (code-end) !   vars (vh) !

\ The end of `mem`, where the dictionary starts.
mem mem-sz + const dict-end ( -- a )
\ The address of the next free byte for variables.
: vhere ( -- a ) (vh) @ ;
\ Reserve n bytes for variables, or give them back if n is negative.
: allot ( n -- )
    dup last vhere - > if (full) then
    dup vars vhere - < if (e-address) throw then  (vh) +! ;
\ Define a word that gives the address of n new bytes.
: var ( n -- ) vhere swap allot const ;
\ Define a word that gives the address of a new cell, which holds 0.
: variable ( -- ) cell var  0 vhere cell - ! ;

\ Define a word that pushes a number kept in its own code, at first 0.
: val ( -- ) add-word (lit) , 0 , (exit) , ;
\ Right after `val`, define a word that gives the address of that number.
: (val) ( -- ) here 2 - ->code const ;

\ A scratch buffer of 4 KiB, which no built-in word uses.
4 kb var pad ( -- a )

\ The state is three pointers, and `marker` keeps a copy of each.
3 cells var t0   (h) t0 !   (l) t0 cell+ !   (vh) t0 2 cells + !
3 cells var t1
: t2 ( n -- pointer copy ) cells dup t0 + @  swap t1 + ;
: t3 ( from to -- ) swap @ swap ! ;

\ Note the present state for `forget`.
: marker ( -- ) 3 for  i t2 t3  next ;
\ Return to the state that `marker` noted, or else to just after booting. It takes no name.
: forget ( -- ) t1 cell+ @ (spare-name)  3 for  i t2 swap t3  next  (unrequire) ;
