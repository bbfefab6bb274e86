\ Allocating and freeing blocks of `size` bytes. Sizes: 1048576 1048577.
create blocks 16 cells allot
: fill-up ( -- ) 16 0 do size allocate throw blocks i cells + ! loop ;
: main ( -- ) fill-up 10000000 0 do i 7 * 15 and cells blocks +  dup @ free throw  size allocate throw swap ! loop ;
main bye
