//! Standard Forth's word lists. The two bytes after an entry's name say which one it is in.

use crate::base::cell::ToUsize;
use crate::outer::flag;
use crate::outer::variables::{CURRENT, ORDER, ORDER_LENGTH, ORDER_LIMIT, TABLES};
use crate::vm::Vm;
use crate::vm::dictionary::entries::Entry;

/// The word list of locals, which is searched before all others.
const LOCALS_LIST: i64 = 0;

/// What a new entry has after its name.
pub(super) fn suffix(vm: &Vm) -> [u8; 2] {
    (vm.get(CURRENT) as u16).to_le_bytes()
}

/// The newest entry of that name in the first of the lists that has one.
#[inline]
fn search(vm: &Vm, name: &[u8], lists: impl Iterator<Item = i64>) -> Option<Entry> {
    let is_found = |entry: Entry, list: u16| {
        let minds_case: bool = (1..=list.into()).contains(&vm.get(TABLES));
        !entry.is(flag::HIDDEN) && (!minds_case || vm.name(entry.address) == name)
    };
    vm.named_in(name, lists.filter_map(|list| list.try_into().ok()), is_found)
}

/// The newest entry of that name in one word list. The index must be fresh.
pub fn find_in(vm: &Vm, name: &[u8], list: i64) -> Option<Entry> {
    search(vm, name, std::iter::once(list))
}

/// The entry of that name which the search order reaches first. The index must be fresh.
#[inline]
pub(super) fn find(vm: &Vm, name: &[u8]) -> Option<Entry> {
    let length: usize = vm.get(ORDER_LENGTH).to_usize().min(ORDER_LIMIT);
    let list = |rank: usize| match rank {
        0 => LOCALS_LIST,
        _ => vm.load(ORDER.address() + (length - rank) * vm.layout().cell),
    };
    search(vm, name, (0..length + 1).map(list))
}

/// The word list that an entry is in.
pub fn list_of(vm: &Vm, entry: Entry) -> Option<i64> {
    vm.suffix(entry.address).map(i64::from)
}

pub fn is_local(vm: &Vm, entry: Entry) -> bool {
    list_of(vm, entry) == Some(LOCALS_LIST) && entry.address < vm.layout().mem_end()
}
