\ The heap, does>, deferred words and double-cell arithmetic: binary trees.
: field ( offset -- offset ) create dup , cell+ does> @ + ;
0 field left field right field weight constant /node
defer build   defer weigh   defer fell
:noname ( depth -- node )
    /node allocate throw >r  dup r@ weight !
    dup if 1- dup build swap build else 0 then  r@ left !  r@ right !  r> ; is build
:noname ( d node -- d )
    dup 0= if drop exit then
    >r r@ weight @ 1000003 m* d+  r@ left @ weigh  r> right @ weigh ; is weigh
:noname ( node -- )
    dup 0= if drop exit then  dup left @ fell  dup right @ fell  free throw ; is fell
: main ( -- d ) 0. 60 0 do 14 build >r r@ weigh r> fell loop ;
main d. cr bye
