//! The words of the heap.

use super::system::table;
use crate::code::{ALLOCATE_FAILED, FREE_FAILED, RESIZE_FAILED};
use crate::error::Result;
use crate::vm::Vm;
use crate::vm::heap::Owner;

table! {
    "allocate" "n -- a ior"   "Take n bytes from the heap."
        |s| allocate(&mut s.vm);
    "free"     "a -- ior"     "Give back what `allocate` or `resize` gave."
        |s| free(&mut s.vm);
    "resize"   "a n -- a ior" "Change the size of a block, which may move."
        |s| resize(&mut s.vm);
}

fn allocate(vm: &mut Vm) -> Result<()> {
    let size: i64 = vm.pop()?;
    let block: Result<usize> = vm.allocate(size as usize, Owner::Program);
    vm.give(block.map_or([0, ALLOCATE_FAILED], |address| [address as i64, 0]))
}

fn free(vm: &mut Vm) -> Result<()> {
    let address: i64 = vm.pop()?;
    let is_freed: bool = vm.free(address as usize, Owner::Program);
    vm.push(if is_freed { 0 } else { FREE_FAILED })
}

fn resize(vm: &mut Vm) -> Result<()> {
    let [old, size] = vm.take()?;
    let Some(old_size) = vm.block_size(old as usize, Owner::Program).or((old == 0).then_some(0)) else {
        return vm.give([old, RESIZE_FAILED]);
    };
    let size = size as usize;
    if (old_size / 2..=old_size).contains(&size) && old != 0 {
        return vm.give([old, 0]);
    }
    // Room to spare keeps a block that grows by little steps from being copied each time.
    let mut sizes = [size.saturating_add(size / 4), size].into_iter();
    let Some(new) = sizes.find_map(|size| vm.allocate(size, Owner::Program).ok()) else {
        return vm.give([old, RESIZE_FAILED]);
    };
    vm.copy(old, new as i64, old_size.min(size) as i64)?;
    vm.free(old as usize, Owner::Program);
    vm.give([new as i64, 0])
}
