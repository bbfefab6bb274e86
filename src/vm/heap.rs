//! The heap above `mem`, for source text, strings and `allocate`.
//!
//! Its books are kept outside the machine's memory, where no program can spoil them.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use memmap2::MmapMut;

use super::{Vm, pages};
use crate::error::{Error, Result, code};

const ALIGNMENT: usize = 16;
/// Freed blocks up to this size wait in a list for the next request of their size.
const SMALL: usize = 512;

/// A program may free only what it allocated itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Kernel = 1,
    Program,
}

pub struct Heap {
    start: usize,
    /// No block lies at or above this address.
    top: usize,
    /// Nor has one ever lain at or above this.
    highest: usize,
    limit: usize,
    /// A `u32` for each place where a block may start: its size plus its owner, or 0.
    records: MmapMut,
    small: [Vec<usize>; SMALL / ALIGNMENT],
    gaps_by_address: BTreeMap<usize, usize>,
    gaps_by_size: BTreeSet<(usize, usize)>,
}

fn records_for(bytes: usize) -> usize {
    bytes.div_ceil(ALIGNMENT) * size_of::<u32>()
}

impl Heap {
    /// A heap of which `mapped` bytes exist, and which may grow to `size`.
    pub fn new(start: usize, mapped: usize, size: usize) -> io::Result<Self> {
        let (top, records): (usize, MmapMut) =
            (start.next_multiple_of(ALIGNMENT), pages::reserve(records_for(mapped))?);
        let (small, gaps_by_address, gaps_by_size) = Default::default();
        Ok(Self {
            start: top,
            top,
            highest: 0,
            limit: start + size,
            records,
            small,
            gaps_by_address,
            gaps_by_size,
        })
    }

    fn record(&mut self, address: usize) -> Option<&mut u32> {
        let offset: usize =
            address.checked_sub(self.start).filter(|offset| offset.is_multiple_of(ALIGNMENT))?;
        bytemuck::cast_slice_mut(&mut self.records).get_mut(offset / ALIGNMENT)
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
    pub fn size_of(&mut self, address: usize, owner: Owner) -> Option<usize> {
        let record: usize = *self.record(address)? as usize;
        (record % ALIGNMENT == owner as usize).then(|| record - owner as usize)
    }

    /// Gives a block back; false if `owner` has none at `address`.
    pub fn free(&mut self, address: usize, owner: Owner) -> bool {
        let Some(size) = self.size_of(address, owner) else { return false };
        self.record(address).map(std::mem::take);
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
        if bytes > self.heap.limit.min(i32::MAX as usize) {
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
        if let Some(record) = self.heap.record(address) {
            *record = size as u32 + owner as u32;
        }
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
            let records: usize = self.heap.records.len().max(records_for(size - self.layout.heap()));
            pages::grow(&mut self.watch, marks).is_ok()
                && pages::grow(&mut self.heap.records, records).is_ok()
                && pages::grow(&mut self.bytes, size).is_ok()
        })
    }
}
