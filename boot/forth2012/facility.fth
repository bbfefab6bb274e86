\ The keyboard and the calendar.

\ Would `key` return at once?
: key? ( -- flag ) key? negate ;
\ Would `emit` return at once?
: emit? ( -- flag ) true ;

\ The calendar is computed in years that start in March, so that a leap day is the last day of its year.

\ The number of days from 1 March of year 0 to 1 January 1970.
719468 constant (days-to-1970) ( -- n )
\ The number of days in four centuries.
146097 constant (days/400-years) ( -- n )
\ The number of days in four years that include a leap year.
1461 constant (days/4-years) ( -- n )
\ The number of days in the five months from March to July, or from August to December.
153 constant (days/5-months) ( -- n )
\ Convert a count of days since 1 January 1970 to a date.
: (date) ( days -- day month year )
    (days-to-1970) + 4 * 3 + (days/400-years) /mod 100 * swap   ( first-year-of-century rest )
    3 or (days/4-years) /mod rot + swap                         ( year rest )
    4 / 5 * 2 + (days/5-months) /mod swap 5 / 1+ -rot           ( day year months-since-march )
    2 + 12 /mod rot + swap 1+ swap ;
\ Return the local time and date.
: time&date ( -- second minute hour day month year )
    utime 1000000 ud/mod rot drop (zone) m+                     ( d-local-seconds )
    [ 24 60 * 60 * ] literal um/mod >r  60 /mod 60 /mod  r> (date) ;
