\ Formatting numbers without printing them.
: length-of ( u -- n ) 0 <# #s #> nip ;
: main ( -- n ) 0 2000000 0 do i length-of + loop ;
main . bye
