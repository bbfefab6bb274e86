\ What the images in the numbered folders were saved from, each in the dialect of its name.

require strings   require map   require floats

map-new constant prices
3 s" tea" prices map!
variable runs   41 runs !

: count-up ( -- n ) 0 300000 for i + 999 and next ;
: fail ( -- ) 0 @ drop ;
: main ( -- )
    s" tea" prices map@ drop .  1 runs +! runs @ .  count-up .  1.5e 4e f* f>s .  ['] fail catch .  argc . ;
