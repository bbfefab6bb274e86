//! The host word that implements `user`. Standard Forth has it even when the library `tasks` is not loaded.

use crate::vm::layout::LAST;
use crate::words::system::table;

table! {
    "(user)" "addr --"
        "Give each task its own value of the cell at addr."
        |s| s.vm.pop().and_then(|address| s.user_area.add_cell(&s.vm, address, s.vm.get(LAST)));
}
