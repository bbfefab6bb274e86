//! Standard Forth's word lists. The two bytes after an entry's name hold the number of its word list.

use crate::base::cell::ToUsize;
use crate::outer::flag;
use crate::outer::variables::{CURRENT, ORDER, ORDER_LENGTH, ORDER_LIMIT, TABLES};
use crate::vm::Vm;
use crate::vm::dictionary::entries::Entry;

/// The word list of locals, which is searched before all others.
const LOCALS_LIST: i64 = 0;

/// Returns the two bytes that follow a new entry's name: the number of the current word list.
pub(super) fn suffix(vm: &Vm) -> [u8; 2] {
    (vm.get(CURRENT) as u16).to_le_bytes()
}

/// Returns the newest entry called `name` in the first of `lists` that has one.
#[inline]
fn search(vm: &Vm, name: &[u8], lists: impl Iterator<Item = i64>) -> Option<Entry> {
    let is_found = |entry: Entry, list: u16| {
        let minds_case: bool = (1..=list.into()).contains(&vm.get(TABLES));
        !entry.is(flag::HIDDEN) && (!minds_case || vm.name(entry.address) == name)
    };
    vm.named_in(name, lists.filter_map(|list| list.try_into().ok()), is_found)
}

/// Returns the newest entry called `name` in one word list. The caller must have refreshed the hash index.
pub fn find_in(vm: &Vm, name: &[u8], list: i64) -> Option<Entry> {
    search(vm, name, std::iter::once(list))
}

/// Returns the first entry called `name` in the search order. The caller must have refreshed the hash index.
#[inline]
pub(super) fn find(vm: &Vm, name: &[u8]) -> Option<Entry> {
    let length: usize = vm.get(ORDER_LENGTH).to_usize().min(ORDER_LIMIT);
    let list = |rank: usize| match rank {
        0 => LOCALS_LIST,
        _ => vm.load(ORDER.address() + (length - rank) * vm.layout().cell),
    };
    search(vm, name, (0..length + 1).map(list))
}

/// Returns the word list that an entry belongs to.
pub fn list_of(vm: &Vm, entry: Entry) -> Option<i64> {
    vm.suffix(entry.address).map(i64::from)
}

pub fn is_local(vm: &Vm, entry: Entry) -> bool {
    list_of(vm, entry) == Some(LOCALS_LIST) && entry.address < vm.layout().mem_end()
}
