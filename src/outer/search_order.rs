//! Standard Forth's word lists. The two bytes after an entry's name say which one it is in.

use super::flag;
use super::variables::{CURRENT, ORDER, ORDER_LENGTH, ORDER_LIMIT};
use crate::vm::Vm;
use crate::vm::dictionary::Entry;

/// The word list of locals, which is searched before all others.
const LOCALS_LIST: i64 = 0;

/// What a new entry has after its name.
pub(super) fn suffix(vm: &Vm) -> [u8; 2] {
    (vm.get(CURRENT) as u16).to_le_bytes()
}

fn word_list(vm: &Vm, entry: Entry) -> Option<i64> {
    (!entry.is(flag::HIDDEN)).then(|| u16::from_le_bytes(vm.suffix(entry.address)).into())
}

/// The newest entry of that name in one word list. The index must be fresh.
pub fn find_in(vm: &Vm, name: &[u8], list: i64) -> Option<Entry> {
    vm.named(name).find(|&entry| word_list(vm, entry) == Some(list))
}

/// The entry of that name which the search order reaches first. The index must be fresh.
#[inline]
pub(super) fn find(vm: &Vm, name: &[u8]) -> Option<Entry> {
    let mut best: Option<(usize, Entry)> = None;
    for entry in vm.named(name) {
        match rank(vm, entry) {
            // Locals are newer than all else, so nothing older can come before one of these.
            Some(0 | 1) => return Some(entry),
            Some(rank) if best.is_none_or(|best| rank < best.0) => best = Some((rank, entry)),
            _ => {}
        }
    }
    best.map(|best| best.1)
}

/// How early the search order reaches the entry, if it does.
fn rank(vm: &Vm, entry: Entry) -> Option<usize> {
    let list: i64 = word_list(vm, entry)?;
    let length: usize = (vm.get(ORDER_LENGTH) as usize).min(ORDER_LIMIT);
    let order = (0..length).rev().map(|n| vm.load(ORDER.address() + n * vm.layout().cell));
    std::iter::once(LOCALS_LIST).chain(order).position(|searched| searched == list)
}
