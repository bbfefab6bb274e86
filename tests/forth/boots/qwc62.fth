\ The numbers of qwc62, as its own documentation gives them. common.fth follows.
: #cell 8 ;   : #tag $E000000000000000 ;
: #for 40 ;   : #next 42 ;   : #ztype 46 ;   : #emit 50 ;   : #+ 30 ;
