\ The older names for the words of `tester`.

require tester

\ Start a test, as `T{` does.
: { ( -- ) T{ ;
\ End a test, as `}T` does.
: } ( ... -- ) }T ;
