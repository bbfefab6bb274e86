\ Blocks.

: put ( a n u -- ) buffer dup 1024 blank swap move update ;
s" blk @ . 2 load blk @ ." 1 put  s" blk @ . refill" 2 put  s" . blk @ ." 3 put
1 load blk @ .                                                          \ => 1 2 -1 3 1 0
s" 4 ." 4 put s" 5 ." 5 put  4 5 thru  5 4 thru                         \ => 4 5
s" 1 . \ 2 ." 6 put  s" 3 ." 6 block 64 + swap move  6 load             \ => 1 3
save-buffers s" blocks.fb" slurp-file nip .                             \ => 7168
s" x" 4 put empty-buffers 4 block c@ emit space  99 block 1024 -trailing nip . \ => 4 0
: many 30 10 do i 0 <# #s #> i put loop ; many flush  10 load . 29 load . \ => 10 29
s" other.fb" open-blocks 4 block c@ .                                   \ => 32
0 ' load catch . drop  -1 ' block catch . drop  flush ' update catch .  \ => -35 -35 -35

s" hello" 1 block swap move 1 list scr ?                                \ => Screen 1 0 hello 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 1

s" oops" 1 block 130 + swap move 1 load
\ error: <block 1>:2:3: error: undefined word `oops`

s" ." open-blocks  1 ' block catch . drop                               \ => -33
s" missing/b.fb" open-blocks  7 1 block c! update  ' flush catch .  1 block c@ . empty-buffers \ => -34 7

use a.fb  s" 1 . --> 2 ." 1 block swap move  s" 3 ." 2 block swap move  1 load \ => 1 3

s" 1 . ( notes" 1 block swap move  s" 2 ." 2 block swap move  1 2 thru  \ => 1 2
