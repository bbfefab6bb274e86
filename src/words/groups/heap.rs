//! `resize`, the only heap word that is a host word. `allocate` and `free` are intrinsics.

use crate::base::cell::ToUsize;
use crate::diagnostic::code::RESIZE_FAILED;
use crate::diagnostic::error::Result;
use crate::vm::Vm;
use crate::vm::heap::blocks::Owner;
use crate::words::system::table;

table! {
    "resize" "addr1 u -- addr2 ior"
        "Change the size of a block from `allocate` to u bytes. The block may move, so use and free only \
         addr2. On failure, addr2 is addr1 and the block is unchanged."
        |s| resize(&mut s.vm);
}

fn resize(vm: &mut Vm) -> Result<()> {
    let [old, size] = vm.take()?;
    let Some(old_size) = vm.block_size(old.to_usize(), Owner::Program).or((old == 0).then_some(0)) else {
        return vm.give([old, RESIZE_FAILED]);
    };
    let size: usize = size.to_usize();
    if (old_size / 2..=old_size).contains(&size) && old != 0 {
        return vm.give([old, 0]);
    }
    // Allocate a quarter more if possible, so that a block that grows in small steps is not copied each time.
    let mut sizes = [size.saturating_add(size / 4), size].into_iter();
    let Some(new) = sizes.find_map(|size| vm.allocate(size, Owner::Program).ok()) else {
        return vm.give([old, RESIZE_FAILED]);
    };
    vm.copy(old, new as i64, old_size.min(size) as i64)?;
    vm.free(old.to_usize(), Owner::Program);
    vm.give([new as i64, 0])
}
