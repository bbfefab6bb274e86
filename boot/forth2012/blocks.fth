\ Blocks.
\
\ A block is 1024 bytes of the block file. A buffer holds the number of its block or -1, a flag that is true
\ if the block has changed, and the block's text.
\ The buffers belong to one run, so `(block-buffers)` and `(block-buffer)` are 0 again in an image.

\ The number of buffers.
8 constant (#buffers) ( -- n )
\ The size of a buffer in bytes.
2 cells (/block) + constant (/buffer) ( -- n )
\ Holds how often a buffer has been assigned to a block. The buffers are reused in turn.
variable (#assigned) ( -- a-addr )
\ The name of the block file, as a counted string.
(max-counted) 1+ buffer: (block-file) ( -- c-addr )   s" blocks.fb" (block-file) place
\ Holds the number of the block that `list` printed last.
variable scr ( -- a-addr )

\ Mark all the buffers, which start at a-addr, as unassigned.
: (empty) ( a-addr -- ) (#buffers) 0 do  false -1 third 2!  (/buffer) +  loop drop ;
\ Return buffer n. The first use allocates all the buffers.
: (nth-buffer) ( n -- buffer )
    (block-buffers) @ 0= if  (#buffers) (/buffer) * allocate throw  dup (empty) (block-buffers) !  then
    (/buffer) * (block-buffers) @ + ;
\ Return the address of a buffer's changed flag.
: (changed) ( buffer -- a-addr ) cell+ ;
\ Return the address of a buffer's text.
: (contents) ( buffer -- c-addr ) 2 cells + ;
\ Write a changed buffer to the file, without waiting for the disk.
: (save) ( buffer -- )
    dup (changed) @ if  dup (contents) over @ (block-file) count (put-block)  then  (changed) off ;
\ Write the blocks that have changed, and wait until the data is on the disk.
: save-buffers ( -- )
    0 (#buffers) 0 do                           \ Try every buffer even if one fails, and keep the first error.
        i (nth-buffer) ['] (save) catch         ( first-error 0 | first-error x error )
        ?dup if nip over if drop else nip then then
    loop (sync-blocks) throw ;
\ Unassign all block buffers, discarding any unsaved changes.
: empty-buffers ( -- ) 0 (nth-buffer) (empty)  (block-buffer) off ;
\ Save the changed blocks, and then unassign all block buffers.
: flush ( -- ) save-buffers empty-buffers ;

\ Return the buffer that holds block u, or 0.
: (assigned) ( u -- buffer|0 )
    (#buffers) 0 do  dup i (nth-buffer) @ = if drop i (nth-buffer) unloop exit then  loop drop 0 ;
\ Save the next buffer in turn, and read block u into that buffer.
: (assign) ( u -- buffer )
    1 (#assigned) +!  (#assigned) @ (#buffers) umod (nth-buffer) >r  r@ (save)
    r@ (contents) over (block-file) count (read-block)  r@ !  r> ;
\ Return the address of block u's text, reading the block if needed. A later `block` may reuse the buffer.
: block ( u -- a-addr )
    dup (#blocks) u>= (e-block) and throw
    dup (assigned) ?dup if nip else (assign) then  dup (block-buffer) ! (contents) ;
\ Return the address of block u's text, as `block` does.
: buffer ( u -- a-addr ) block ;
\ Mark the most recently requested block as changed. The block is saved at the latest when the program ends.
: update ( -- )
    (block-buffer) @ 0= if
        (e-block) s" invalid block number: `update` needs a `block` or `buffer` before it" (fail)
    then
    (block-buffer) @ (changed) on  ['] save-buffers (at-end) ! ;
\ Flush the buffers, and make the file with this name the block file.
: open-blocks ( c-addr u -- ) flush (block-file) place ;
\ Flush the buffers, and make the named file the block file.
: use ( "name" -- ) (name) open-blocks ;

\ Interpret block u.
: load ( i*x u -- j*x ) dup 0= (e-block) and throw  dup block swap (load-block) ;
\ Interpret the blocks from u1 to u2, inclusive.
: thru ( i*x u1 u2 -- j*x ) 1+ over max swap ?do i load loop ;
\ Print block u.
: list ( u -- )
    dup block  over scr !  cr ." Screen " swap dec.
    (/block) (/line) / 0 do  cr i 2 dec.r space  dup (/line) type (/line) +  loop drop cr ;
