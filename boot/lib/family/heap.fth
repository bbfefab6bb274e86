\ The heap.

(import) heap

\ Copy n bytes; the ranges may overlap.
: move ( from to n -- ) cmove ; inline
