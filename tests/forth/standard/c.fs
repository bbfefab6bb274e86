\ Calling C. The cases use only the C library.

c-library numbers
\c #include <limits.h>
\c #include <math.h>
\c #include <stdlib.h>
\c static int counter = 7;
\c static long long negate(long long x) { return -x; }
\c static unsigned long long halve(unsigned long long x) { return x / 2; }
\c static double mixed(double a, int b, float c, Cell d) { return a * 1000 + b * 100 + c * 10 + d; }
\c static int is_null(void *p) { return !p; }
s" m" add-lib
c-function c-abs abs n -- n
c-function c-hypot hypot r r -- r
c-function c-negate negate d -- d
c-function c-halve halve ud -- ud
c-function mixed mixed r n r u -- r
c-function null? is_null 0 -- n
c-value int-max INT_MAX -- n
c-value pi M_PI -- r
c-variable counter counter
end-c-library
-5 c-abs .  3e 4e c-hypot f.  5. c-negate d.  9. c-halve d.  1e 2 3e 4 mixed f.     \ => 5 5. -5 4 1234.
null? .  int-max .  pi f>s .  counter ul@ .  depth . fdepth .                       \ => 1 2147483647 3 7 0 0
\ needs: c
\ only: forth2012/64

c-library text
\c #include <stdlib.h>
\c #include <string.h>
c-function length strlen s -- n
c-function variable? getenv s -- s
c-function copy strdup s -- a
c-function find-byte memchr a n u -- a
c-function from strchr s n -- s
end-c-library
s" hello world" 'w' from  s" other" length drop  type space                 \ => world
s" four" length .  s" NO_SUCH_VARIABLE" variable? . .                       \ => 4 0 0
s" 1 2 + ." copy constant p  p 7 type space  p 7 evaluate                   \ => 1 2 + . 3
p pad 7 move  pad '+' 7 find-byte pad - .  p 7 pad 7 compare .              \ => 4 0
p 7 '#' fill  p 100 resize throw  dup 3 type space  free .                  \ => ### 0
pad addr>c  dup pad <> .  dup c@ emit space  c>addr pad = .                 \ => -1 1 -1
: peek ( addr -- x ) @ ;  8 ' peek catch . drop  -8 ' peek catch . drop     \ => -9 -9
\ needs: c
\ only: forth2012/64

c-library structs
\c typedef struct { long x, y; } point;
\c static point turn(point p) { return (point){ -p.y, p.x }; }
\c static void fill(char *to) { __builtin_memset(to, -1, 56); }
c-function turn turn a{*(point *)} -- t{*(point *)}
c-function overrun fill a -- void
end-c-library
create p 3 , 4 ,  create q 2 cells allot  q p turn  q 2@ . .    \ => -4 3
create event 24 allot  5 value after  event overrun  after .    \ => 5
\ needs: c
\ only: forth2012/64

\ What C writes through a pointer that it has kept is seen by hot code.
c-library kept
\c static Cell *kept;
\c static void keep(Cell *at) { kept = at; }
\c static void bump(void) { ++*kept; }
c-function keep keep a -- void
c-function bump bump -- void
end-c-library
variable count  count keep  300000000 allocate throw drop
: sum ( -- n ) 0 100000 0 do  count @ +  bump  count @ -  loop ;  sum .     \ => -100000
\ needs: c
\ only: forth2012/64

c-library sorting
\c #include <stdlib.h>
\c static double twice(double (*f)(double, int), double x) { return f(f(x, 1), -2); }
c-function c-qsort qsort a n n func -- void
c-function twice twice func r -- r
c-callback comparer a a -- n
c-callback scaler r n{(int)} -- r
end-c-library
create v 3 , 1 , 2 ,  : sort ( xt -- ) >r v 3 cell r> comparer c-qsort ;
:noname @ swap @ - ; sort  v ? v cell+ ?                            \ => 3 2
:noname ." once " 7 throw ; ' sort catch . drop                     \ => once 7
:noname s>f f* ; scaler 5e twice f.  depth .                        \ => -10. 0
\ needs: c
\ only: forth2012/64

s" first" c-library-name
s" -DANSWER=42" add-cflags  s" -lm" add-ldflags  s" ." add-incdir  s" ." add-libpath
c-value answer ANSWER -- n
c-weak-function absent no_such_function -- n
c-funptr call-one {(int (*)(int))ptr} n -- n
end-c-library
answer .  ' absent catch .                                          \ => 42 -21
s" no-such-library" open-lib .  lib-error nip 0> .                  \ => 0 -1
s" " open-lib constant process  -9 s" abs" process lib-sym call-one .   \ => 9
s" no_such_function" process lib-sym .  s" abs" 99 lib-sym .        \ => 0 0
clear-libs
\c #include <ctype.h>
c-function upper toupper n -- n
'a' upper emit                                                      \ => A
\ needs: c
\ only: forth2012/64

c-library small-cells
\c #include <stdlib.h>
\c #include <string.h>
c-function c-memset memset a n u -- a
c-function c-malloc malloc u -- a
end-c-library
pad 'x' 2 c-memset 2 type  8 c-malloc       \ => xx
\ error: a pointer of C's needs 64-bit cells
\ needs: c
\ only: forth2012/32

c-function f f n -- q
\ error: malformed C declaration: `q` is not a type|the types are

c-function f f n n
\ error: the line ends too early

c-function f f a{(int * -- n
\ error: a `{` has no `}`

c-function f f s s s s s s s s s s s s n -- n
\ error: a function may take 24 floats and 24 other values

end-c-library
\ error: `end-c-library` has no `c-library`

99 (c-call)
\ error: no C function has the number 99
