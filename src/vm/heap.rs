//! The heap above `mem`, for source text, strings and `allocate`.
//!
//! Its books are kept outside the machine's memory, where no program can spoil them.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{Vm, pages};
use crate::error::{Error, Result, code};

const ALIGNMENT: usize = 16;
/// Freed blocks up to this size wait in a list for the next request of their size.
const SMALL: usize = 512;

/// A program may free only what it allocated itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Kernel,
    Program,
}

#[derive(Default)]
pub struct Heap {
    /// No block lies at or above this address.
    top: usize,
    /// Nor has one ever lain at or above this.
    highest: usize,
    limit: usize,
    live: FxHashMap<usize, (u32, Owner)>,
    small: [Vec<usize>; SMALL / ALIGNMENT],
    gaps_by_address: BTreeMap<usize, usize>,
    gaps_by_size: BTreeSet<(usize, usize)>,
}

impl Heap {
    pub fn new(start: usize, limit: usize) -> Self {
        Self { top: start.next_multiple_of(ALIGNMENT), limit, ..Self::default() }
    }

    fn reuse(&mut self, size: usize) -> Option<usize> {
        if let Some(address) = self.small.get_mut(size / ALIGNMENT - 1).and_then(Vec::pop) {
            return Some(address);
        }
        let &(gap, address) = self.gaps_by_size.range((size, 0)..).next()?;
        self.take_gap(address);
        if gap > size {
            self.add_gap(address + size, gap - size);
        }
        Some(address)
    }

    fn take_gap(&mut self, address: usize) -> usize {
        let size: usize = self.gaps_by_address.remove(&address).unwrap_or(0);
        self.gaps_by_size.remove(&(size, address));
        size
    }

    fn add_gap(&mut self, mut address: usize, size: usize) {
        let end: usize = address + size + self.take_gap(address + size);
        if let Some((&before, &gap)) = self.gaps_by_address.range(..address).next_back()
            && before + gap == address
        {
            address -= self.take_gap(before);
        }
        if end == self.top {
            self.top = address;
        } else {
            self.gaps_by_address.insert(address, end - address);
            self.gaps_by_size.insert((end - address, address));
        }
    }

    /// The size of the block at `address`, if `owner` has one there.
    pub fn size_of(&self, address: usize, owner: Owner) -> Option<usize> {
        self.live.get(&address).filter(|block| block.1 == owner).map(|block| block.0 as usize)
    }

    /// Gives a block back; false if `owner` has none at `address`.
    pub fn free(&mut self, address: usize, owner: Owner) -> bool {
        let Some(size) = self.size_of(address, owner) else { return false };
        self.live.remove(&address);
        match self.small.get_mut(size / ALIGNMENT - 1) {
            Some(list) => list.push(address),
            None => self.add_gap(address, size),
        }
        true
    }
}

impl Vm {
    pub fn allocate(&mut self, bytes: usize, owner: Owner) -> Result<usize> {
        let full = || Error::new(code::OUT_OF_MEMORY, "out of memory: the heap is full");
        if bytes > self.heap.limit.min(i32::MAX as usize) || self.heap.live.try_reserve(1).is_err() {
            return Err(full());
        }
        let size: usize = bytes.max(1).next_multiple_of(ALIGNMENT);
        let address: usize = match self.heap.reuse(size) {
            Some(address) => address,
            None => {
                let end: usize = self.heap.top + size;
                if end > self.heap.limit || (end > self.bytes.len() && !self.grow(end)) {
                    return Err(full());
                }
                self.heap.highest = self.heap.highest.max(end);
                std::mem::replace(&mut self.heap.top, end)
            }
        };
        self.heap.live.insert(address, (size as u32, owner));
        Ok(address)
    }

    /// Leaves pages that were never used untouched.
    pub fn allocate_zeroed(&mut self, bytes: usize, owner: Owner) -> Result<usize> {
        let used: usize = self.heap.highest;
        let address: usize = self.allocate(bytes, owner)?;
        self.spend_on_bytes(bytes)?;
        self.bytes[address..used.clamp(address, address + bytes)].fill(0);
        Ok(address)
    }

    /// A 0-terminated copy of `text` in a block of the kernel's.
    pub fn allocate_string(&mut self, text: &[u8]) -> Result<usize> {
        let address: usize = self.allocate(text.len() + 1, Owner::Kernel)?;
        self.bytes[address..address + text.len()].copy_from_slice(text);
        self.bytes[address + text.len()] = 0;
        Ok(address)
    }

    /// Growing moves memory and so costs all native code: take plenty, if there is plenty.
    fn grow(&mut self, needed: usize) -> bool {
        let plenty: usize = (needed + 3 * (needed - self.layout.heap())).min(self.heap.limit);
        self.moved = true;
        [plenty, needed].into_iter().any(|size| {
            let marks: usize = self.watch.len().max(size / self.layout.cell + 2);
            pages::grow(&mut self.watch, marks).is_ok() && pages::grow(&mut self.bytes, size).is_ok()
        })
    }
}
