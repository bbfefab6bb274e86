\ Heap allocation.

(import) heap

\ Copy u bytes from one address to another. The ranges may overlap.
: move ( from to u -- ) cmove ; inline
