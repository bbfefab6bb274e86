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

\ The bytes from an address up to the next multiple of n, which is a power of 2.
: (padding) ( a n -- bytes ) {: a n :} a negate  n 1- and ;
\ Round an address up to a multiple of n, which is a power of 2.
: naligned ( a n -- a ) over swap (padding) + ;
\ The same as `naligned`.
: nalign ( a n -- a ) over swap (padding) + ;

\ Define a word that gives the type of a value which is aligned to its own size.
: (scalar) ( size -- ) dup 2constant ;
\ The type of a byte.
1 (scalar) char% ( -- align size )
\ The type of a cell.
cell (scalar) cell% ( -- align size )
\ The type of a float.
float (scalar) float% ( -- align size )
\ The type of a float of 64 bits.
1 dfloats (scalar) dfloat% ( -- align size )
\ The type of a float of 32 bits.
1 sfloats (scalar) sfloat% ( -- align size )
\ The type of a pair of cells.
cell% cell+ 2constant double% ( -- align size )
\ The type of a structure with no fields yet.
char% 1- 2constant struct ( -- align size )

\ Add a field of the second type to a structure.
: field ( align offset align size -- align offset )
    {: strictest offset alignment size :}
    strictest alignment max  offset alignment naligned size +field ;
\ Define a word that gives the type of a structure.
: end-struct ( align size -- ) {: alignment size :} alignment  size alignment naligned  2constant ;
\ The size of a type.
: %size ( align size -- size ) {: alignment size :} size ;
\ The alignment of a type.
: %alignment ( align size -- align ) {: alignment size :} alignment ;
\ Align `here` for a type.
: %align ( align size -- ) here -rot %alignment (padding) allot ;
\ Reserve data space for one of a type.
: %allot ( align size -- a ) {: d: type :} type %align  here  type %size allot ;
\ Take room for one of a type from the heap, whose blocks suit every alignment of the built-in types.
: %allocate ( align size -- a ior ) %size allocate ;
\ Take room for one of a type from the heap, or throw.
: %alloc ( align size -- a ) %size allocate throw ;
