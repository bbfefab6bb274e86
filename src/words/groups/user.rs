//! The word behind `user`, which standard Forth has before there are any tasks.

use crate::vm::layout::LAST;
use crate::words::system::table;

table! {
    "(user)" "a --" "Give each task its own value of the cell at address a."
        |s| s.vm.pop().and_then(|address| s.user_area.add_cell(&s.vm, address, s.vm.get(LAST)));
}
