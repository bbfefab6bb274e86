\ The numbers of qwc, as its own documentation gives them. common.fth follows.
: #cell 8 ;   : #tag $7FF8000000000000 ;
: #for 42 ;   : #next 44 ;   : #ztype 48 ;   : #emit 52 ;   : #+ 30 ;
