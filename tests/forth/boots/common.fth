
\ A small language from the primitives, with every opcode and size written as a number.

: here ( -- k ) (h) @ ;
: ->code ( k -- a ) #cell * mem + ;
: , ( n -- ) here ->code !  1 (h) +! ;
: immediate ( -- ) $80 (l) @ #cell + 1 + c! ;
: literal, ( n -- ) #tag or , ;

: if ( -- k ) 3 , here 0 , ; immediate
: then ( k -- ) here swap ->code ! ; immediate
: begin ( -- k ) here ; immediate
: while ( k -- ) 4 , , ; immediate
: times ( -- ) #for , ; immediate
: loop ( -- ) #next , ; immediate

: const ( n -- ) add-word 1 , , 0 , ;
32 ->code const (vh)   mem 65536 + (vh) !
: c, ( c -- ) (vh) @ c!  1 (vh) +! ;
: char ( -- c ) 1 >in +!  >in @ c@ ;
: text ( -- str ) (vh) @  begin char dup c, 34 - while  0 (vh) @ 1 - c!  1 >in +! ;
: ." ( -- ) text literal, #ztype , ; immediate

add-word digit   48 literal, #+ , #emit , 0 ,
: (.) ( n -- ) 10 /mod dup if dup (.) then drop digit ;
: . ( n -- ) dup 0 < if 45 emit 0 swap - then (.) 32 emit ;
drop
