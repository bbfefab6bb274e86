\ Facility.

begin-structure /point  cfield: p.tag  field: p.x  3 +field p.rest  end-structure
0 p.tag .  0 p.x cell = .  /point 0 p.rest - .          \ => 0 -1 3
time&date 2000 > . 1 13 within . 1 32 within . 24 < . 60 < . 60 < .     \ => -1 -1 -1 -1 -1 -1
0 (date) . . .  11016 (date) . . .  20805 (date) . . .  \ => 1970 1 1 2000 2 29 2026 12 18
1 ms emit? .                                            \ => -1

page 2 4 at-xy
\ exactly: \e[2J\e[H\e[5;3H

\ input: a\e[A\e[B\e[C\e[D\e[H\e[F\e[2~\e[3~\e[5~\e[6~\e[1;8A\eOP\eOQ\eOR\eOS\e[15~\e[17~\e[18~\e[19~\e[20~\e[21~\e[23~\e[24~\ex
: is? ( u -- ) ekey ekey>fkey -rot = and negate 0 .r ;
ekey? .  ekey ekey>char . .                                             \ => -1 -1 97
k-up is? k-down is? k-right is? k-left is? k-home is? k-end is?
k-insert is? k-delete is? k-prior is? k-next is? space                  \ => 1111111111
k-up k-shift-mask or k-alt-mask or k-ctrl-mask or is? space             \ => 1
k-f1 is? k-f2 is? k-f3 is? k-f4 is? k-f5 is? k-f6 is?
k-f7 is? k-f8 is? k-f9 is? k-f10 is? k-f11 is? k-f12 is? space          \ => 111111111111
ekey . ekey .                                                           \ => 27 120

ekey k-home = . ekey k-end = . ekey k-f2 = . ekey k-f5 = .              \ => -1 -1 -1 -1
\ input: \e[1~\e[4~\e[[B\e[[E
