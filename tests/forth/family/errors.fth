\ Errors. A `throws` line is also run under `catch`, which must give that code.

1 +
\ error: stack underflow
\ throws: -4

drop
\ error: stack underflow
\ throws: -4

: f begin 1 again ; f
\ error: stack overflow
\ throws: -3

99999999 (sp) ! dup
\ error: stack overflow
\ throws: -3

-1 (sp) ! 1
\ error: stack underflow
\ throws: -4

: f f 1 ; f
\ error: return stack overflow
\ throws: -5

: f r> r> r> ; f
\ error: return stack underflow
\ throws: -6

: f i ; f
\ error: loop stack
\ throws: -7

next
\ error: loop stack
\ throws: -7

: f 1 for f next ; f
\ error: loop stack
\ throws: -7

: f begin +L again ; f
\ error: locals
\ throws: -7

mem-sz allot
\ error: out of memory: the variable space is full|--mem
\ throws: -8

vars mem - cell / 3 - (h) ! 9 for 0 , next
\ error: out of memory: the code space is full|--mem

last vhere - allot variable v
\ error: out of memory

last vhere - allot : long-name ;
\ error: out of memory: the dictionary is full

0 @
\ error: invalid address
\ throws: -9

4095 c@
\ error: invalid address
\ throws: -9

1 -8 !
\ error: invalid address
\ throws: -9

mem mem 1+ -1 cmove
\ error: invalid address
\ throws: -9

mem -1 0 fill
\ error: invalid address
\ throws: -9

0 ztype
\ error: invalid address
\ throws: -9

0 outer
\ error: invalid address
\ throws: -9

: f -5 >r ; f
\ error: invalid address
\ throws: -9

add-word f (jmp) , -1 , f
\ error: invalid address
\ throws: -9

-1 (h) ! 0 ,
\ error: invalid address

1 0 /
\ error: division by zero
\ throws: -10

1 0 mod
\ error: division by zero
\ throws: -10

1 cell 8 * 1- lshift -1 /
\ error: out of range
\ throws: -11

99999999999999999999
\ error: out of range
\ throws: -11

dupp
\ error: undefined word `dupp`|did you mean `dup`
\ throws: -13

' nothing
\ error: undefined word `nothing`
\ throws: -13

t7
\ error: undefined word `t7`
\ throws: -13

3 >r
\ error: inside a definition
\ throws: -14

exit
\ error: inside a definition|`bye`
\ throws: -14

rdrop
\ error: inside a definition
\ throws: -14

add-word
\ error: missing name
\ throws: -16

0 <# 300 for 48 hold next
\ error: too long
\ throws: -17

: nnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnn ;
\ error: name too long
\ throws: -19

: f if ;
\ error: unbalanced|`if`
\ throws: -22

: f 3 for ;
\ error: unbalanced|`for`
\ throws: -22

: f next ;
\ error: unbalanced
\ throws: -22

5 : f then ;
\ error: unbalanced|`then`
\ throws: -22

: f begin then ;
\ error: unbalanced
\ throws: -22

: f if again ;
\ error: unbalanced
\ throws: -22

then
\ error: unbalanced
\ throws: -22

1 if : f ; then
\ error: unbalanced
\ throws: -22

12345 fclose
\ error: bad file handle
\ throws: -37

99 ->file 65 emit
\ error: bad file handle

include nothing
\ error: not found
\ throws: -38

9 load
\ error: not found
\ throws: -38

42 throw
\ error: 42
\ throws: 42

1 abort" it broke"
\ error: it broke

: a 1 abort" kept" ;  ' a catch throw
\ error: kept

: a z" a" outer 1 ; a
\ error: nested too deep

64 blk!
\ error: out of range

1 .                                     \ => 1
: inner 0 / 1+ ;  : tail inner ;  : middle tail 1+ ;
5 middle
\ error: case.fth:2:11|in `inner`\n  called by `tail` at case.fth:2:26\n  called by `middle` at case.fth:2:44\n  run from case.fth:3:3

: t3 0 @ 1+ ;  : a t3 1+ ;  : b z" a" outer 1+ ;  b
\ error: in `t3`\n  called by `a` at case.fth:1:20\n  called by `b` at case.fth:1:39\n  run from case.fth:1:51

: a 1 if
  2 for
\ error: case.fth:2:5|`for`

1 . : a                                 \ => 1
2
\ error: case.fth:1:5|`a`

." never closed
\ error: case.fth:1:1|string

: a ( n -- n) 1+ ;
1 a .
\ error: warning|case.fth:1:5|comment|space before it

quit
\ error: `bye`

: a 5 0 do i . loop ;
\ error: --dialect forth2012

1 2
\ error: no-break space

.” hello”
\ error: curly quote

1 if recurse then
\ error: inside a definition
\ throws: -14

1 if ]]
\ error: unbalanced

1 if 5 const fifth then
\ error: cannot take the name

pad -1 type
\ error: invalid address range: -1 bytes
