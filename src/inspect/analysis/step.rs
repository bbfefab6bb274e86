//! One word of a file, with the machine's state before and after the text interpreter has handled it.

use std::ops::Range;

use crate::outer::flag;
use crate::outer::variables::{HERE, VARS_HERE};
use crate::vm::Vm;
use crate::vm::dictionary::entries::Entry;
use crate::vm::stack::{PerStack, Stack};
use crate::words::System;

#[derive(Clone, Copy)]
pub struct Snapshot {
    pub here: i64,
    pub data_end: i64,
    pub pointers: PerStack<i64>,
    /// The top cells of the data stack, which tell one control structure from another.
    pub top: [i64; 2],
    /// True inside a definition or a control structure.
    pub is_open: bool,
    pub is_compiling: bool,
}

pub struct Step {
    pub file: usize,
    pub word: Range<usize>,
    /// The text that the word has parsed, without the blanks around it.
    pub parsed: Range<usize>,
    /// The word's entry, and the index of its symbol.
    pub found: Option<(Entry, usize)>,
    pub before: Snapshot,
    pub after: Snapshot,
}

/// Returns a cell of the data stack, or 0 if there is none. The depth is tested first, since an error is slow to make.
fn cell_below_top(vm: &Vm, depth: usize) -> i64 {
    if vm.pointer(Stack::Data) > depth as i64 { vm.peek(Stack::Data, depth).unwrap_or(0) } else { 0 }
}

impl Snapshot {
    pub fn of(System { vm, outer, .. }: &System) -> Self {
        Self {
            here: vm.get(HERE),
            data_end: vm.get(VARS_HERE),
            pointers: vm.pointers(),
            top: [0, 1].map(|depth| cell_below_top(vm, depth)),
            is_open: outer.is_open(vm),
            is_compiling: outer.is_compiling(vm),
        }
    }

    pub fn depth(&self) -> i64 {
        self.pointers[Stack::Data as usize]
    }
}

impl Step {
    pub fn has_flag(&self, flag: u8) -> bool {
        self.found.is_some_and(|(entry, _)| entry.is(flag))
    }

    /// Returns true if the word has done nothing but skip text, as a comment or a false `[if]` does.
    pub fn only_skips(&self) -> bool {
        self.has_flag(flag::IMMEDIATE)
            && self.after.here == self.before.here
            && self.after.depth() <= self.before.depth()
    }

    pub fn end(&self) -> usize {
        self.parsed.end.max(self.word.end)
    }
}

/// Returns the blank-separated words within a range of a text.
pub fn words_in(text: &str, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let pieces = text.as_bytes()[range.clone()].split(|&byte| byte <= b' ');
    let ranges = pieces.scan(range.start, |start, piece| {
        let own: usize = std::mem::replace(start, *start + piece.len() + 1);
        Some(own..own + piece.len())
    });
    ranges.filter(|word| !word.is_empty())
}
