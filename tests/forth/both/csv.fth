\ The library `csv`.

require csv  : row dup csv-line . dup csv-size ?for '[' emit i over csv@ type ']' emit ?next drop cr ;
stdin csv-new dup ' row csv-each csv-free
\ input: ﻿a,"b,""c""",\n\n "x\ny" , z ,5" disk\n""
\ exactly: 1 [a][b,"c"][]\n3 [x\ny][ z ][5" disk]\n5 []\n

require csv  stdin csv-new constant t  t csv-next drop  t csv-separator @ emit  s" b" t csv-column . 5 t csv@ nip . \ => ;1 0
t csv-blank? . t csv-next drop t csv-blank? 0= .        \ => 0 0
\ input: a; b\n ;\n1,5;2,5\n

require csv  stdin csv-new constant t  t csv-next drop  t csv-size . t csv-line . \ => 2 2
\ input: sep=|\na,b|c\n

require csv  stdin csv-new constant t  ',' t csv-separator !  t csv-next drop  t csv-size . \ => 1
\ input: a\tb\n

require csv  stdin csv-new dup csv-next drop  s" c" rot csv-column
\ input: a,b
\ error: line 1: there is no column named `c`; the columns are `a`, `b`

require csv  stdin csv-new ' drop csv-each
\ input: a\n"b\nc
\ error: line 2: the quote that starts a field is never closed

require csv  stdin csv-new ' drop csv-each
\ input: a\n"b"c
\ error: line 2: a field goes on after its closing quote

require csv  : row dup csv-size ?for i over csv-number real> rot if type else 2drop ." no" then space ?next drop ;
stdin csv-new ' row csv-each                    \ => 4.5 1234.5 -1234.5 1234567 4.5 no 0.125 no no no 100
\ input: 4.50,"1,234.5","-1.234,5","1,234,567","4,50","1,234","0,125","1,2,3",x,,1e2

require csv  : row dup csv-size ?for i over csv-number real> rot if type else 2drop ." no" then space ?next drop ;
stdin csv-new ' row csv-each                    \ => 4.5 1.234 no 1234.5 no 2
\ input: 4,50;1,234;1.234; 1.234,5 ;1,234.50;2

\ A number that has the other mark casts doubt on those that can mean two things, before it or after it.
require csv  : row dup csv-size ?for i over csv-number real> rot if type else 2drop ." no" then space ?next drop ;
stdin csv-new ' row csv-each                    \ => 2.5 0.125 no 1.25
\ input: 2,5\t0.125\t1.234\t1.25

require csv  : field csv-field ;  text-new constant t  '"' t text-emit
s" a" field s" b,c" field t text@ field s"  d" field s" " field csv-end  s" " field csv-end
';' csv-output-separator !  s" tea" csv-text s" =1+1" csv-text s" 007" csv-text s" -a;b" csv-text s" " csv-text csv-end
\ => a,"b,c",""""," d", "" tea;'=1+1;'007;"'-a;b";

require csv  stdin csv-new constant t  t csv-next drop t csv-heading  t ' drop csv-each
\ input: price\n4,\n4,50
\ error: line 3: this record has more fields than the table's first
