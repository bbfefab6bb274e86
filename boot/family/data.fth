\ Variables.
\
\ Code has the first quarter of `mem`. Variables start where that quarter ends, rounded down to a multiple of 8 bytes.
\ They grow up toward the dictionary, which grows down from the end of `mem`.

(import) facts

\ The address where the space for variables starts.
mem-sz 4 / -8 and mem + const vars ( -- addr )
vars (code-end) !   vars (vh) !

\ The address of the end of `mem`, from which the dictionary grows down.
mem mem-sz + const dict-end ( -- addr )
\ Return the address of the next free byte in the space for variables.
: vhere ( -- addr ) (vh) @ ;
\ Reserve n bytes of the space for variables. A negative n releases bytes.
: allot ( n -- )
    dup last vhere - > if (full) then                   \ The variables would run into the dictionary.
    dup vars vhere - < if (e-address) throw then        \ More bytes would be released than were reserved.
    (vh) +! ;
\ Reserve n bytes, and define a word that pushes their address.
: var ( n "name" -- ) (data-gap) allot  vhere swap allot const ;
\ Reserve a cell that holds 0, and define a word that pushes its address.
: variable ( "name" -- ) cell var  0 vhere cell - !  0 (is-variable) ;

\ Define a word that pushes a number, which starts at 0 and is stored in the word's own code. See `(val)`.
: val ( "name" -- ) add-word (lit) , 0 , (exit) , ;
\ Right after `val`, define a word that pushes the address of that value's number, so that `!` can change it.
: (val) ( "name" -- ) here 2 - ->code const ;           \ The last two code cells are the number and `exit`.

\ The address of a scratch buffer of 4 KiB, which no built-in word uses.
4 kb var pad ( -- addr )

\ Three pointers say how much code, dictionary and variable space is in use. `marker` saves their values, and `forget`
\ erases words by restoring the values.

\ The number of pointers that `marker` saves.
3 const (#pointers) ( -- n )
\ A table of the addresses of the pointers: `(h)` for code, `(l)` for the dictionary and `(vh)` for variables.
(#pointers) cells var (pointers) ( -- addr )
(h) (pointers) !   (l) (pointers) cell+ !   (vh) (pointers) 2 cells + !
\ A table of the values that `marker` saved, in the order of `(pointers)`.
(#pointers) cells var (saved-pointers) ( -- addr )
\ Return the address of pointer n and the address of its saved value.
: (pointer-pair) ( n -- pointer saved ) cells dup (pointers) + @  swap (saved-pointers) + ;
\ Copy a cell from one address to another.
: (copy-cell) ( from to -- ) swap @ swap ! ;

\ Set the point that `forget` returns to. It takes no name.
: marker ( -- ) (#pointers) for  i (pointer-pair) (copy-cell)  next ;
\ Erase every word defined since the last `marker`, or since booting if there was none. It takes no name.
: forget ( -- )
    (saved-pointers) cell+ @ (spare-name)               \ Refuse `forget name`, which is how other Forths use the word.
    (#pointers) for  i (pointer-pair) swap (copy-cell)  next
    (unrequire) ;
