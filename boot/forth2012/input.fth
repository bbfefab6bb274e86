\ Moving about in the source.

\ Go on in block u, in place of the present one.
: (goto-block) ( u -- ) dup block swap (chain-block) ;
\ Move on to the next line or block of the source, if there is one.
: refill ( -- f ) blk @ 0= if refill exit then  blk @ 1+ (#blocks) u< dup if blk @ 1+ (goto-block) then ;
\ Go on with the next block.
: --> ( -- ) refill drop ; immediate
\ The next word, which may be on a later line; at the end of the source it is empty.
: (next-word) ( -- a n ) begin parse-name dup 0= while refill while 2drop repeat then ;
\ Is the text equal to the string?
: (is?) ( a n a n -- a n f ) 2over compare 0= ;
\ The same as `(next-word)`, passing over comments.
: (next-code) ( -- a n )
    case (next-word)
        s" (" (is?) ?of 2drop postpone ( contof
        s" \" (is?) ?of 2drop postpone \ contof
    0 endcase ;

\ Note the position in the source.
: save-input ( -- a n line block k 5 ) source sourceline# blk @ >in @ 5 ;
\ Go back to a line or a block; true if that is impossible. A stream keeps only its latest line.
: (return) ( a n line block -- f )
    dup 0= blk @ 0= <> if 2drop 2drop true exit then
    ?dup if (goto-block) drop 2drop false exit then
    sourceline# <>  source-id 0= source-id stdin = or  and if 2drop true exit then  (reposition) ;
\ Go back to a noted position; true if that is impossible.
: restore-input ( ... n -- f )
    dup 5 <> if 0 ?do drop loop true exit then
    drop >r (return) r> over if drop else >in ! then ;
