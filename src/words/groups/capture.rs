//! The host words with which a library collects output in a string.

use crate::diagnostic::error::Result;
use crate::vm::heap::blocks::Owner;
use crate::words::system::{System, table};

table! {
    "(start-capture)" "-- fileid"
        "Return a handle that collects what is written to it."
        |s| s.world.start_capture(s.vm.heap_size()).and_then(|handle| s.vm.push(handle));
    "(end-capture)" "fileid -- addr u"
        "Close a handle from `(start-capture)`, and return its text on the heap, followed by a 0. The caller \
         frees addr."
        end_capture;
}

fn end_capture(System { vm, world, .. }: &mut System) -> Result<()> {
    let text: Vec<u8> = world.captures().close(vm.pop()?)?;
    let address: usize = vm.allocate_string(&text, Owner::Program)?;
    vm.give([address as i64, text.len() as i64])
}
