\ Blocks: source files that go by number, each with a buffer.

\ The number of blocks.
64 const #blks ( -- n )
\ The bytes in a block.
16 kb const blk-sz ( -- n )
\ The buffers of all the blocks.
#blks blk-sz * (buffer) const disk ( -- a )

variable t0                             \ the current block
: t1 ( -- str ) z" block-00.fth" ;      \ its file name, whose digits are changed in place
6 const t2                              \ where those digits are

\ The number of the current block.
: blk@ ( -- n ) t0 @ ;
\ Make a block the current one.
: blk! ( n -- ) dup #blks u< 0= abort" block number out of range: there are 0 to 63"  t0 ! ;
\ The name of the current block's file, such as block-01.fth.
: blk-fn ( -- str ) blk@ 10 /mod  '0' + t1 t2 + c!  '0' + t1 t2 + 1+ c!  t1 ;
\ The current block's buffer.
: blk-addr ( -- a ) blk@ blk-sz * disk + ;
\ Empty the current block's buffer.
: blk-clr ( -- ) blk-addr blk-sz 0 fill ;
\ Read the current block from its file; with no file it is empty.
: blk-read ( -- ) blk-addr blk-sz blk-fn (read-text) ;
\ Replace the current block's file with the text in its buffer.
: blk-write ( -- ) blk-addr blk-sz blk-fn (write-text) ;

\ Read a block and interpret it.
: load ( n -- ) blk! blk-read blk-fn (load) ;
\ Read a block and interpret it in place of the running words and the rest of the source.
: load-next ( n -- ) blk! blk-read blk-fn (chain)  0 (rsp) ! ;
\ Open a block's file in $VISUAL or $EDITOR, then read it.
: ed ( n -- ) blk! blk-fn (edit) blk-read ;

marker
