\ Keeps prices in an SQLite database:  qwc sqlite.fs
\ It needs a C compiler and SQLite's header, which Debian has in libsqlite3-dev.

c-library sqlite
    s" sqlite3" add-lib
    \c #include <sqlite3.h>
    \c static int bind_copy(sqlite3_stmt *s, int at, char *text, int n) { return sqlite3_bind_text(s, at, text, n, SQLITE_TRANSIENT); }
    c-function open-database  sqlite3_open         s a -- n
    c-function close-database sqlite3_close        a -- n
    c-function message        sqlite3_errmsg       a -- s
    c-function prepare        sqlite3_prepare_v2   a a n a 0 -- n
    c-function bind-text      bind_copy            a n a n -- n
    c-function bind-integer   sqlite3_bind_int64   a n n -- n
    c-function step           sqlite3_step         a -- n
    c-function finalize       sqlite3_finalize     a -- n
    c-function text-column    sqlite3_column_text  a n -- s
    c-function integer-column sqlite3_column_int64 a n -- n
    c-value    row            SQLITE_ROW           -- n
end-c-library

variable database

\ Fail with SQLite's own message, unless the status is 0.
: check ( status -- ) if database @ message exception throw then ;

: statement ( c-addr u -- statement ) 0 {: w^ result :} database @ -rot result prepare check  result @ ;
: run ( statement -- ) dup step drop  finalize check ;

: add-price ( cents c-addr u -- )
    s" insert into prices values (?, ?)" statement {: cents name length insert :}
    insert 1 name length bind-text check
    insert 2 cents bind-integer check
    insert run ;

: list-prices ( -- )
    s" select name, cents from prices order by cents" statement {: query :}
    begin query step row = while
        query 1 integer-column 5 .r space  query 0 text-column type cr
    repeat
    query finalize check ;

s" :memory:" database open-database check
s" create table prices (name text, cents integer)" statement run
400 s" cake" add-price  30 s" tea" add-price  120 s" bun" add-price
list-prices
database @ close-database check
