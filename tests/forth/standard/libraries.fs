\ Standard Forth's side of the bundled libraries.

require gforth  -7 2 /mod . . 7 -2 / . -1 5 mod . -7 1 2 */ . -7 1 2 */mod . . \ => -4 1 -4 4 -4 -4 1
-7. 1 2 m*/ d. -6. 1 2 m*/ d.  s" floored" environment? . .  2 for i . next \ => -4 -3 -1 -1 2 1 0
argc ? argv @ @ c@ emit space 1 arg . . next-arg . . shift-args         \ => 1 q 0 0 0 0
: a rdrop ; defer b ' a is b  : c exit ; : d ['] a execute ; : e d 1 . ; e  require struct.fs \ => 1

require gforth  s" printf ab; exit 1" sh-get type space $? .  sh$ $@len . \ => ab 256 2
\ needs: unix
