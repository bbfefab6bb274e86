\ The library `format`.

require format  : a 42 -42 255 255 5 8 printf" [%5d|%-5d|%x|%04X|%b|%o]%%%n" ; a
\ exactly: [   42|-42  |ff|00FF|101|10]%\n

require format  hex  #-7 #7 #1234567 #-123 0 printf" %05d %+d %,d %,d %,d" \ => -0007 +7 1,234,567 -123 0

require format  -1 1 rshift invert dup format" %d" >integer drop = 0= .  -1 format" %x" nip cell / . \ => 0 2

require format  s" é" s" 日本" s" ab" $20AC printf" [%3s|%-5s|%^5s|%c]"
\ exactly: [  é|日本 | ab  |€]

require format  require floats  : a 6 s" x" 2 3.14159e 2.5e 1234.5e 0.1e 1e21 printf" %-*s|%.*f|%6.0f|%,.2f|%g|%.1e" ; a
\ exactly: x     |3.14|     2|1,234.50|0.1|1.0e21

require format  require floats  -1.5e 0e 0e f/ 1e308 format" %.255f" nip . printf" %08.2f %f" \ => 565 -0001.50 NaN

require format  : a format" <%d>" ;  1 a 2 a s" %s%s" format  3 s" %s%d" printf  s" " printf \ => <1><2>3

require format  : a s" a" 2dup drop 1+ 0 swap c! drop printf" %z" ; a  \ => a

require format  : a 3 fail" only %d" ; ' a catch .  a                   \ => -261
\ error: only 3

require format  7 eprintf" to %d%n" 1 0 /
\ error: to 7\n

require format  : a printf" %q" ;
\ error: `%` must lead to

require format  1 printf" 100%"
\ error: `%` must lead to

require format  : a printf" %.2d" ;
\ error: only `%f` and `%e`

require format  : a printf" %12345d" ;
\ error: at most 9999

require format  : a printf" %,x" ;
\ error: only for decimal numbers

require format  require floats  1e 0e f/ printf" %06f|"  -1e 0e f/ printf" %06f|"  0e 0e f/ fabs printf" %04g|"  255 printf" %04x"
\ exactly:    inf|  -inf| NaN|00ff
