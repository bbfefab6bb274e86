\ Structures: the standard's, and Gforth's, whose types are an alignment and a size.

\ Start a structure, and define a word that gives its size.
: begin-structure ( -- k 0 ) add-word (lit) (forward) (exit,) inline 0 ;
\ End a structure.
: end-structure ( k size -- ) swap (code!) ;
\ Define a word that adds the offset of a field of n bytes.
: +field ( offset n -- offset ) add-word over (literal) postpone + (exit,) inline + ;
\ Define a field of one aligned cell.
: field: ( offset -- offset ) aligned cell +field ;
\ Define a field of one byte.
: cfield: ( offset -- offset ) 1 +field ;

\ Define a field of two aligned cells.
: 2field: ( offset -- offset ) aligned 2 cells +field ;
\ Define a field of one aligned float.
: ffield: ( offset -- offset ) faligned float +field ;
\ Define a field of one aligned float of 64 bits.
: dffield: ( offset -- offset ) ffield: ;
\ Define a field of one aligned float of 32 bits.
: sffield: ( offset -- offset ) sfaligned 1 sfloats +field ;

\ Round an address up to a multiple of n, which is a power of 2.
: naligned ( a n -- a ) 1- tuck + swap invert and ;
\ The same as `naligned`.
: nalign ( a n -- a ) naligned ;
\ The type of a structure with no fields yet.
1 0 2constant struct ( -- align size )
\ The type of a byte.
1 1 2constant char% ( -- align size )
\ The type of a cell.
cell cell 2constant cell% ( -- align size )
\ The type of a pair of cells.
cell 2 cells 2constant double% ( -- align size )
\ The type of a float.
float float 2constant float% ( -- align size )
\ The type of a float of 64 bits.
float% 2constant dfloat% ( -- align size )
\ The type of a float of 32 bits.
1 sfloats dup 2constant sfloat% ( -- align size )
\ Add a field of the second type to a structure.
: field ( align offset align size -- align offset ) >r tuck naligned r> +field >r max r> ;
\ Define a word that gives the type of a structure.
: end-struct ( align size -- ) over naligned 2constant ;
\ The size of a type.
: %size ( align size -- size ) nip ;
\ The alignment of a type.
: %alignment ( align size -- align ) drop ;
\ Align `here` for a type.
: %align ( align size -- ) drop here swap naligned here - allot ;
\ Reserve data space for one of a type.
: %allot ( align size -- a ) tuck %align here swap allot ;
\ Take room for one of a type from the heap.
: %allocate ( align size -- a ior ) nip allocate ;
\ The same, throwing if there is none.
: %alloc ( align size -- a ) %allocate throw ;
