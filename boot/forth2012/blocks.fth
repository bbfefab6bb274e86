\ Blocks, which are the kilobytes of one file.
\
\ A buffer has the number of its block or -1, a flag that says it has changed, and the text.
\ The buffers belong to one run, so `(block-buffers)` and `(block-buffer)` are 0 again in an image.

\ The number of buffers.
8 constant (#buffers) ( -- n )
\ The bytes in a buffer.
2 cells (/block) + constant (/buffer) ( -- n )
\ Holds the number of buffers that have been given a block.
variable (#assigned) ( -- a )
\ The name of the file, as a counted string.
(max-counted) 1+ buffer: (block-file) ( -- str )   s" blocks.fb" (block-file) place
\ Holds the block that was listed last.
variable scr ( -- a )

\ Make the buffers from an address on empty.
: (empty) ( a -- ) (#buffers) 0 do  false -1 third 2!  (/buffer) +  loop drop ;
\ Buffer n.
: (nth-buffer) ( n -- buffer )
    (block-buffers) @ 0= if  (#buffers) (/buffer) * allocate throw  dup (empty) (block-buffers) !  then
    (/buffer) * (block-buffers) @ + ;
\ The address of a buffer's flag.
: (changed) ( buffer -- a ) cell+ ;
\ A buffer's text.
: (contents) ( buffer -- a ) 2 cells + ;
\ Write a buffer to the file if it has changed, without waiting for the disk.
: (save) ( buffer -- )
    dup (changed) @ if  dup (contents) over @ (block-file) count (put-block)  then  (changed) off ;
\ Write the blocks that have changed, and wait until the disk has them.
: save-buffers ( -- )
    0 (#buffers) 0 do                           \ one that fails does not keep the others from being written
        i (nth-buffer) ['] (save) catch ?dup if nip over if drop else nip then then
    loop (sync-blocks) throw ;
\ Forget the blocks in the buffers, and any changes to them.
: empty-buffers ( -- ) 0 (nth-buffer) (empty)  (block-buffer) off ;
\ Save the buffers, and then empty them.
: flush ( -- ) save-buffers empty-buffers ;

\ The buffer that has block u, or 0.
: (assigned) ( u -- buffer|0 )
    (#buffers) 0 do  dup i (nth-buffer) @ = if drop i (nth-buffer) unloop exit then  loop drop 0 ;
\ Read block u into the buffer whose turn it is.
: (assign) ( u -- buffer )
    1 (#assigned) +!  (#assigned) @ (#buffers) umod (nth-buffer) >r  r@ (save)
    r@ (contents) over (block-file) count (read-block)  r@ !  r> ;
\ The text of block u.
: block ( u -- a )
    dup (#blocks) u>= (e-block) and throw
    dup (assigned) ?dup if nip else (assign) then  dup (block-buffer) ! (contents) ;
\ The same as `block`.
: buffer ( u -- a ) block ;
\ Note that the block which was asked for last has changed, so that it is saved at the end at the latest.
: update ( -- )
    (block-buffer) @ 0= if (e-block) s" invalid block number: `update` needs a `block` or `buffer` before it" (fail) then
    (block-buffer) @ (changed) on  ['] save-buffers (at-end) ! ;
\ Flush, and take blocks from the file of that name.
: open-blocks ( a n -- ) flush (block-file) place ;
\ The same for the file named next.
: use ( -- ) (name) open-blocks ;

\ Interpret block u.
: load ( ... u -- ... ) dup 0= (e-block) and throw  dup block swap (load-block) ;
\ Interpret the blocks from the first to the last.
: thru ( ... first last -- ... ) 1+ over max swap ?do i load loop ;
\ Print block u.
: list ( u -- )
    dup block  over scr !  cr ." Screen " swap dec.
    (/block) (/line) / 0 do  cr i 2 dec.r space  dup (/line) type (/line) +  loop drop cr ;
