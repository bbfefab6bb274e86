//! The heap above `mem`, for source text, strings and `allocate`.
//!
//! Its books are kept outside the machine's memory, where no program can spoil them.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use memmap2::MmapMut;

use super::{Vm, pages};
use crate::error::{Error, Result, code};
use crate::headroom;

const ALIGNMENT: usize = 16;
/// Freed blocks up to this size wait in a list for the next request of their size.
const SMALL: usize = 512;
/// A block's size must fit its record.
const LARGEST: usize = 2 << 30;
/// What the two trees take for a gap.
const GAP_BYTES: usize = 64;
/// Memory is mapped at least so much at a time.
const LEAST_GROWTH: usize = 1 << 20;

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
    /// The bytes of the blocks in those lists.
    waiting: usize,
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
            waiting: 0,
            gaps_by_address,
            gaps_by_size,
        })
    }

    fn record_number(&self, address: usize) -> Option<usize> {
        address
            .checked_sub(self.start)
            .filter(|offset| offset.is_multiple_of(ALIGNMENT))
            .map(|at| at / ALIGNMENT)
    }

    fn record(&mut self, address: usize) -> Option<&mut u32> {
        let number: usize = self.record_number(address)?;
        bytemuck::cast_slice_mut(&mut self.records).get_mut(number)
    }

    fn reuse(&mut self, size: usize) -> Option<usize> {
        if let Some(address) = self.small.get_mut(size / ALIGNMENT - 1).and_then(Vec::pop) {
            self.waiting -= size;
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
        } else if headroom::allows_item(self.gaps_by_address.len(), GAP_BYTES) {
            // A process with no memory left to note a gap does without it.
            self.gaps_by_address.insert(address, end - address);
            self.gaps_by_size.insert((end - address, address));
        }
    }

    /// Turns the waiting blocks into gaps, which join their neighbours.
    fn merge(&mut self) {
        for (mut list, size) in
            std::mem::take(&mut self.small).into_iter().zip((ALIGNMENT..).step_by(ALIGNMENT))
        {
            list.sort_unstable();
            for run in list.chunk_by(|a, b| a + size == *b) {
                self.add_gap(run[0], run.len() * size);
            }
        }
        self.waiting = 0;
    }

    /// Freed space of this size, if using it is better than taking more of the `mapped` bytes.
    fn find(&mut self, size: usize, mapped: usize) -> Option<usize> {
        self.reuse(size).or_else(|| {
            let is_wasteful: bool = self.waiting > size.max(self.top - self.start) / 4 + LEAST_GROWTH;
            (is_wasteful || (self.top + size > mapped && self.waiting > 0)).then(|| self.merge())?;
            self.reuse(size)
        })
    }

    /// The size of the block at `address`, if `owner` has one there.
    pub fn size_of(&self, address: usize, owner: Owner) -> Option<usize> {
        let records: &[u32] = bytemuck::cast_slice(&self.records);
        let record: usize = *records.get(self.record_number(address)?)? as usize;
        (record % ALIGNMENT == owner as usize).then(|| record - owner as usize)
    }

    /// Gives a block back; false if `owner` has none at `address`.
    pub fn free(&mut self, address: usize, owner: Owner) -> bool {
        let Some(size) = self.size_of(address, owner) else { return false };
        self.record(address).map(std::mem::take);
        match self
            .small
            .get_mut(size / ALIGNMENT - 1)
            .map(|list| headroom::push(list, address, "a free list"))
        {
            Some(Ok(())) => self.waiting += size,
            _ => self.add_gap(address, size),
        }
        true
    }
}

impl Vm {
    pub fn allocate(&mut self, bytes: usize, owner: Owner) -> Result<usize> {
        let full = || Error::new(code::OUT_OF_MEMORY, "out of memory: the heap is full");
        if bytes >= LARGEST {
            return Err(Error::new(
                code::OUT_OF_MEMORY,
                "out of memory: a block of the heap must be under 2 GiB",
            ));
        }
        let size: usize = bytes.max(1).next_multiple_of(ALIGNMENT);
        let address: usize = match self.heap.find(size, self.bytes.len()) {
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

    /// Gives the heap as much of its size as can be had now, so that memory never moves again.
    #[cfg(feature = "capi")]
    pub fn pin(&mut self) {
        self.grow(self.layout.heap() + (self.heap.limit - self.layout.heap()) / 4);
        self.heap.limit = self.bytes.len();
    }

    /// Growing moves memory and so costs all native code: take plenty, if there is plenty.
    fn grow(&mut self, needed: usize) -> bool {
        let spares = std::iter::successors(Some(3 * (needed - self.layout.heap())), |&spare| {
            (spare > LEAST_GROWTH).then_some(spare / 2)
        });
        let (limit, mapped): (usize, usize) = (self.heap.limit, self.bytes.len());
        // The watch map and the records take up to half as much again.
        let fits = |size: &usize| headroom::allows(size.saturating_sub(mapped) / 2 * 3);
        let Some(size) = spares.map(|spare| (needed + spare).min(limit)).find(fits) else { return false };
        self.moved = true;
        let marks: usize = self.watch.len().max(size / self.layout.cell + 2);
        let records: usize = self.heap.records.len().max(records_for(size - self.layout.heap()));
        pages::grow(&mut self.watch, marks).is_ok()
            && pages::grow(&mut self.heap.records, records).is_ok()
            && pages::grow(&mut self.bytes, size).is_ok()
    }
}
