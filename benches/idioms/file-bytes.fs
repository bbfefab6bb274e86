\ Writing and reading a file a byte at a time.
create byte 8 allot
: write-bytes ( -- )
    s" bytes.tmp" w/o create-file throw 2000000 0 do i byte c! byte 1 third write-file throw loop close-file throw ;
: sum-bytes ( -- n )
    0 s" bytes.tmp" r/o open-file throw >r begin byte 1 r@ read-file throw while byte c@ + repeat r> close-file throw ;
: main ( -- n ) write-bytes sum-bytes ;
main . bye
