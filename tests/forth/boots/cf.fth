\ The numbers of cf, as its own documentation gives them. common.fth follows.
: #cell 4 ;   : #tag $E0000000 ;
: #for 37 ;   : #next 39 ;   : #ztype 43 ;   : #emit 47 ;   : #+ 27 ;
