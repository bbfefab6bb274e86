\ Draws a bouncing square in a window, until a key is pressed or the frames are done:  qwc sdl.fs [FRAMES]
\ It needs a C compiler and SDL 2's headers, which Debian has in libsdl2-dev.

c-library sdl
    s" SDL2" add-lib
    \c #include <SDL2/SDL.h>
    \c static int is_stopped(void) {
    \c     for (SDL_Event event; SDL_PollEvent(&event); )
    \c         if (event.type == SDL_QUIT || event.type == SDL_KEYDOWN) return 1;
    \c     return 0;
    \c }
    c-function open-window SDL_CreateWindowAndRenderer n n n a a -- n
    c-function set-color   SDL_SetRenderDrawColor      a n n n n -- void
    c-function clear       SDL_RenderClear             a -- void
    c-function fill-rect   SDL_RenderFillRect          a a -- void
    c-function present     SDL_RenderPresent           a -- void
    c-function message     SDL_GetError                -- s
    c-function close-sdl   SDL_Quit                    -- void
    c-function stopped?    is_stopped                  -- n
end-c-library

640 constant width
480 constant height
40 constant side
16 constant frame-ms
255 constant opaque

\ An SDL_Rect has four 32-bit integers.
begin-structure rect
    4 +field rect-x  4 +field rect-y  4 +field rect-width  4 +field rect-height
end-structure

variable window
variable renderer
rect buffer: square

\ Return a position that moves from 0 to the limit and back as the distance grows.
: bounce ( distance limit -- position ) tuck 2* mod over - abs - ;

: place ( frame -- )
    dup 5 * width side - bounce square rect-x l!
    3 * height side - bounce square rect-y l!
    side square rect-width l!  side square rect-height l! ;

: draw ( -- )
    renderer @ {: r :}
    r 20 30 50 opaque set-color  r clear
    r 250 180 40 opaque set-color  r square fill-rect
    r present ;

\ Return the number of frames that the command line asks for, or the largest number.
: frames ( -- n ) next-arg s>number? if d>s else 2drop -1 1 rshift then ;

: main ( -- )
    width height 0 window renderer open-window if message exception throw then
    frames 0 ?do  i place draw  frame-ms ms  stopped? if leave then  loop
    close-sdl ;

main
