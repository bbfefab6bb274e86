\ The numbers of dwc, as its own documentation gives them. common.fth follows.
: #cell 4 ;   : #tag $40000000 ;
: #for 26 ;   : #next 28 ;   : #ztype 32 ;   : #emit 36 ;   : #+ 19 ;
