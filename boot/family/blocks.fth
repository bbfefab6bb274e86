\ Blocks.
\
\ A block is a source file that is known by its number: block 1 is the file block-01.fth. Each block has a buffer.

\ The number of blocks.
64 const #blks ( -- n )
\ The size of a block's buffer in bytes.
16 kb const blk-sz ( -- n )
\ The address of the buffers of all the blocks, which lie one after another.
#blks blk-sz * (buffer) const disk ( -- addr )

\ Holds the number of the current block.
variable (blk-number) ( -- addr )
\ Return the string in which `blk-fn` builds a file name, by overwriting the two digits.
: (blk-name) ( -- str ) z" block-00.fth" ;
\ The offset of the two digits in `(blk-name)`.
6 const (blk-digits) ( -- offset )

\ Return the number of the current block.
: blk@ ( -- n ) (blk-number) @ ;
\ Make block n the current block.
: blk! ( n -- ) dup #blks u< 0= abort" block number out of range: there are 0 to 63"  (blk-number) ! ;
\ Return the name of the current block's file, such as block-01.fth. The next call overwrites the string.
: blk-fn ( -- str )
    blk@ 10 /mod                                        ( ones tens )
    '0' + (blk-name) (blk-digits) + c!
    '0' + (blk-name) (blk-digits) + 1+ c!
    (blk-name) ;
\ Return the address of the current block's buffer.
: blk-addr ( -- addr ) blk@ blk-sz * disk + ;
\ Fill the current block's buffer with zeros.
: blk-clr ( -- ) blk-addr blk-sz 0 fill ;
\ Read the current block's file into its buffer. If the file does not exist, the buffer is emptied.
: blk-read ( -- ) blk-addr blk-sz blk-fn (read-text) ;
\ Replace the current block's file with the text in its buffer.
: blk-write ( -- ) blk-addr blk-sz blk-fn (write-text) ;

\ Read a block and interpret it.
: load ( n -- ) blk! blk-read blk-fn (load) ;
\ Read a block and interpret it, abandoning the running words and the rest of the current source.
: load-next ( n -- ) blk! blk-read blk-fn (chain)  0 (rsp) ! ;  \ An empty return stack abandons the callers.
\ Edit the file of block n with $VISUAL or $EDITOR, then read the file into its buffer.
: ed ( n -- ) blk! blk-fn (edit) blk-read ;

\ The language is complete. This marker keeps `forget` from erasing any of it.

marker
