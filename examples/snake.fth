\ Snake. Steer with the arrow keys or w a s d; q quits.

30 const width   16 const height        \ in squares, walls included
width height * const area

area var taken                          \ is there a wall or the snake on each square?
area cells var body                     \ a ring of the snake's squares
variable head   variable tail           \ places in the ring
variable heading                        \ what a step adds to a square
variable apple   variable score   variable quit?   variable seed

\ The screen

: csi ( -- ) 27 emit '[' emit ;
: at ( column row -- ) csi 1+ (.) ';' emit 1+ (.) 'H' emit ;
: paint ( str square -- ) width /mod swap 2 * swap at ztype ;
: below ( -- ) 0 height at csi 'K' emit ;
: show-score ( -- ) below ." score " score ? ."  arrows steer, q quits " ;

\ The field

: random ( n -- 0..n-1 ) seed @ 75 * 74 + 65537 mod dup seed !  swap mod ;
: occupy ( str square -- ) 1 over taken + c! paint ;
: new-apple ( -- ) begin area random dup apple ! taken + c@ while  z" ()" apple @ paint ;
: wall? ( square -- f ) width /mod 1 height 2 - btwi swap 1 width 2 - btwi and 0= ;

\ The snake

: segment ( a -- a ) @ area mod cells body + ;
: grow ( square -- ) 1 head +!  dup head segment !  z" []" swap occupy ;
: shrink ( -- ) 1 tail +!  tail segment @  0 over taken + c!  z"   " swap paint ;
: ahead ( -- square ) head segment @ heading @ + ;
: won? ( -- f ) head @ tail @ -  width 2 - height 2 - * 1-  >= ;
: move ( -- ) ahead dup grow apple @ = if 1 score +! new-apple else shrink then ;

\ The keys. An arrow is Escape, [ and a letter, so only that letter matters.

: direction ( c -- step|0 )
    +L1
    x@ 'A' = x@ 'w' = or width negate *   x@ 'B' = x@ 's' = or width * +
    x@ 'C' = x@ 'd' = or +                x@ 'D' = x@ 'a' = or -
    -L ;
: steer ( -- )                          \ takes one turn at most, so that none is lost
    key? if0 exit then
    key dup 'q' = over 0< or if drop 1 quit? ! exit then
    direction dup 0=  over abs heading @ abs = or if drop steer exit then
    heading ! ;

: start ( -- )
    timer abs 65536 mod seed !  csi ." 2J"
    area for i wall? if z" ##" i occupy then next
    1 heading !  3 for height 2 / width * 3 + i + grow next  new-apple ;
: play ( -- )
    start begin
        show-score  140 score @ 3 * - 60 max ms  steer
        quit? @ ahead taken + c@ or won? or if exit then
    move again ;

: main ( -- ) play  below ." Game over, with a score of " score @ (.) cr ;

saving? if0 main then                   \ qwc --build snake snake.fth  makes a program of it
