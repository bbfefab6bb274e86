\ The input source.

\ Continue interpreting in block u, in place of the current block.
: (goto-block) ( u -- ) dup block swap (chain-block) ;
\ Move on to the next line or block of the source. Return false at the end of the source.
: refill ( -- flag ) blk @ 0= if refill exit then  blk @ 1+ (#blocks) u< dup if blk @ 1+ (goto-block) then ;
\ Continue interpreting in the next block.
: --> ( -- ) refill drop ; immediate
\ Parse the next word, which may be on a later line. Return an empty string at the end of the source.
: (next-word) ( "name" -- c-addr u ) begin parse-name dup 0= while refill while 2drop repeat then ;
\ Are the two strings equal? The first string stays on the stack.
: (is?) ( c-addr1 u1 c-addr2 u2 -- c-addr1 u1 flag ) 2over compare 0= ;
\ Parse the next word as `(next-word)` does, but skip comments.
: (next-code) ( "name" -- c-addr u )
    case (next-word)
        s" (" (is?) ?of 2drop postpone ( contof
        s" \" (is?) ?of 2drop postpone \ contof
    0 endcase ;

\ The number of cells in which `save-input` describes a location.
5 constant (input-cells) ( -- n )
\ Return the current location in the source, for `restore-input`.
: save-input ( -- c-addr u line block offset 5 ) source sourceline# blk @ >in @ (input-cells) ;
\ Go back to a line or a block. Return true on failure; a stream keeps only its latest line.
: (return) ( c-addr u line block -- flag )
    dup 0= blk @ 0= <> if 2drop 2drop true exit then    \ One location is in a block, and the other is not.
    ?dup if (goto-block) drop 2drop false exit then
    sourceline# <>  source-id 0= source-id stdin = or  and if 2drop true exit then  (reposition) ;
\ Go back to the location that `save-input` returned. Return true on failure.
: restore-input ( x1 ... xn n -- flag )
    dup (input-cells) <> if 0 ?do drop loop true exit then
    drop >r (return) r> over if drop else >in ! then ;
