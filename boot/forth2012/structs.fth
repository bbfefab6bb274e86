\ Structures.
\
\ The standard's words come first, and then Gforth's.

\ Start a structure, and define a word that pushes the structure's size.
: begin-structure ( "name" -- struct-sys 0 ) add-word (lit) (forward) (exit,) inline 0 ;
\ End a structure, and record its size.
: end-structure ( struct-sys size -- ) swap (code!) ;
\ Define a field of n bytes: a word ( addr1 -- addr2 ) that adds offset1 to an address.
: +field ( offset1 n "name" -- offset2 ) add-word over (literal) postpone + (exit,) inline + ;
\ Define a field of one aligned cell.
: field: ( offset1 "name" -- offset2 ) aligned cell +field ;
\ Define a field of one byte.
: cfield: ( offset1 "name" -- offset2 ) 1 +field ;

\ Define a field of two aligned cells.
: 2field: ( offset1 "name" -- offset2 ) aligned 2 cells +field ;
\ Define a field of one aligned float.
: ffield: ( offset1 "name" -- offset2 ) faligned float +field ;
\ Define a field of one aligned 64-bit float.
: dffield: ( offset1 "name" -- offset2 ) ffield: ;
\ Define a field of one aligned 32-bit float.
: sffield: ( offset1 "name" -- offset2 ) sfaligned 1 sfloats +field ;

\ Return the number of bytes from an address up to a multiple of n, which must be a power of 2.
: (padding) ( addr n -- u ) {: addr n :} addr negate  n 1- and ;
\ Round an address up to a multiple of n, which must be a power of 2.
: naligned ( addr1 n -- addr2 ) over swap (padding) + ;
\ Round an address up to a multiple of n, as `naligned` does.
: nalign ( addr1 n -- addr2 ) over swap (padding) + ;

\ In Gforth's structures, a type is two cells: an alignment and a size.

\ Define a word that pushes a type whose alignment equals its size.
: (scalar) ( size "name" -- ) dup 2constant ;
\ The type of a byte.
1 (scalar) char% ( -- align size )
\ The type of a cell.
cell (scalar) cell% ( -- align size )
\ The type of a float.
float (scalar) float% ( -- align size )
\ The type of a 64-bit float.
1 dfloats (scalar) dfloat% ( -- align size )
\ The type of a 32-bit float.
1 sfloats (scalar) sfloat% ( -- align size )
\ The type of a pair of cells.
cell% cell+ 2constant double% ( -- align size )
\ Start a structure, by pushing the type of a structure with no fields.
char% 1- 2constant struct ( -- align size )

\ Add a field of the type `align size` to a structure, and define a word that adds the field's offset.
: field ( align1 offset1 align size "name" -- align2 offset2 )
    {: strictest offset alignment size :}
    strictest alignment max  offset alignment naligned size +field ;
\ End a structure, and define a word that pushes the structure's type.
: end-struct ( align size "name" -- ) {: alignment size :} alignment  size alignment naligned  2constant ;
\ Return the size of a type.
: %size ( align size -- size ) {: _alignment size :} size ;
\ Return the alignment of a type.
: %alignment ( align size -- align ) {: alignment _size :} alignment ;
\ Align `here` for a type.
: %align ( align size -- ) here -rot %alignment (padding) allot ;
\ Reserve aligned data space for one value of a type.
: %allot ( align size -- addr ) {: d: type :} type %align  here  type %size allot ;
\ Allocate a value of a type on the heap, which is aligned for every built-in type. The caller frees addr.
: %allocate ( align size -- addr ior ) %size allocate ;
\ Allocate a value of a type on the heap, and throw on failure. The caller frees addr.
: %alloc ( align size -- addr ) %size allocate throw ;
