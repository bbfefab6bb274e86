//! The host words of standard Forth that the family's libraries need too.

use crate::outer::compile::definitions;
use crate::words::system::table;

table! {
    "(noname)" "--"
        "Start a definition that has no name."
        |s| definitions::begin(&mut s.vm, &mut s.outer, None);
    "(end-definition)" "--"
        "End a definition, as `;` does."
        |s| definitions::end(&mut s.vm, &mut s.outer);
    #[waits]
    "(peek-key)" "n -- char"
        "Return the byte that `key` would read after n others, or -1 if there is none, without consuming \
         it. The count n is at most 255."
        |s| s.world.peek_key(usize::from(s.vm.pop()? as u8)).and_then(|byte| Ok(s.vm.push(byte.map_or(-1, i64::from))?));
    "form" "-- rows columns"
        "Return the size of the terminal."
        |s| s.vm.give([s.world.rows() as i64, s.world.columns() as i64]);
}
