//! The books of the heap, which lies above `mem`.
//!
//! They are kept outside the machine's memory, where no program can spoil them. That rules out the
//! allocator crates, which keep theirs in the blocks or in vectors that abort when they cannot grow.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
#[cfg(feature = "image")]
use std::ops::Range;

use super::pages::{self, Pages};
use crate::headroom;

pub const ALIGNMENT: usize = 16;
/// Freed blocks up to this size wait in a list for the next request of their size.
const SMALL: usize = 512;
/// A block's size must fit its record.
pub(super) const LARGEST: usize = 2 << 30;
/// What the two trees take for a gap.
const GAP_BYTES: usize = 64;
/// Memory is mapped at least so much at a time.
pub(super) const LEAST_GROWTH: usize = 1 << 20;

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
    records: Pages,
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
        let (top, records): (usize, Pages) =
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

    #[inline]
    fn record_number(&self, address: usize) -> Option<usize> {
        address
            .checked_sub(self.start)
            .filter(|offset| offset.is_multiple_of(ALIGNMENT))
            .map(|at| at / ALIGNMENT)
    }

    #[inline]
    fn record(&mut self, address: usize) -> Option<&mut u32> {
        let number: usize = self.record_number(address)?;
        bytemuck::cast_slice_mut(&mut self.records).get_mut(number)
    }

    #[inline]
    fn take_waiting(&mut self, size: usize) -> Option<usize> {
        self.small.get_mut(size / ALIGNMENT - 1)?.pop().inspect(|_| self.waiting -= size)
    }

    fn take_from_gap(&mut self, size: usize) -> Option<usize> {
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

    #[inline(never)]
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

    /// A gap of this size, if using it is better than taking more of the `mapped` bytes.
    #[inline(never)]
    fn find(&mut self, size: usize, mapped: usize) -> Option<usize> {
        self.take_from_gap(size).or_else(|| {
            let is_wasteful: bool = self.waiting > size.max(self.top - self.start) / 4 + LEAST_GROWTH;
            (is_wasteful || (self.top + size > mapped && self.waiting > 0)).then(|| self.merge())?;
            self.take_from_gap(size)
        })
    }

    /// Takes a block from the first `mapped` bytes of memory, or says how many there would have to be.
    #[inline(always)]
    pub(super) fn take(&mut self, bytes: usize, owner: Owner, mapped: usize) -> Result<usize, usize> {
        let size: usize = bytes.max(1).next_multiple_of(ALIGNMENT);
        let address: usize = match self.take_waiting(size).or_else(|| self.find(size, mapped)) {
            Some(address) => address,
            None if self.top + size > mapped => return Err(self.top + size),
            None => {
                self.top += size;
                self.highest = self.highest.max(self.top);
                self.top - size
            }
        };
        if let Some(record) = self.record(address) {
            *record = size as u32 + owner as u32;
        }
        Ok(address)
    }

    /// Memory from here on has never been in a block, and so is still zero.
    pub(super) fn untouched(&self) -> usize {
        self.highest
    }

    /// The address that the heap must stay below.
    pub(super) fn limit(&self) -> usize {
        self.limit
    }

    #[cfg(feature = "capi")]
    pub(super) fn set_limit(&mut self, limit: usize) {
        self.limit = limit;
    }

    /// Makes room in the books for blocks up to the address `end`.
    pub(super) fn extend(&mut self, end: usize) -> io::Result<()> {
        let length: usize = self.records.len().max(records_for(end - self.start));
        pages::grow(&mut self.records, length)
    }

    /// The size of the block at `address`, if `owner` has one there.
    #[inline]
    pub fn size_of(&self, address: usize, owner: Owner) -> Option<usize> {
        let records: &[u32] = bytemuck::cast_slice(&self.records);
        let record = *records.get(self.record_number(address)?)? as usize;
        (record % ALIGNMENT == owner as usize).then(|| record - owner as usize)
    }

    /// Gives a block back; false if `owner` has none at `address`.
    #[inline(always)]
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

#[cfg(feature = "image")]
impl Heap {
    pub(super) fn start(&self) -> usize {
        self.start
    }

    /// Each block's addresses and owner, in order.
    pub(super) fn blocks(&self) -> impl Iterator<Item = (Range<usize>, Owner)> {
        let mut address: usize = self.start;
        std::iter::from_fn(move || {
            let block = |at: usize| {
                [Owner::Kernel, Owner::Program]
                    .into_iter()
                    .find_map(|it| Some((at..at + self.size_of(at, it)?, it)))
            };
            (address..self.top).step_by(ALIGNMENT).find_map(block).inspect(|(block, _)| address = block.end)
        })
    }

    /// Adds a block above all the others.
    pub(super) fn append(&mut self, block: Range<usize>, owner: Owner) {
        let gap: Range<usize> = std::mem::replace(&mut self.top, block.end)..block.start;
        if !gap.is_empty() {
            self.add_gap(gap.start, gap.len());
        }
        self.record(block.start).into_iter().for_each(|record| *record = block.len() as u32 + owner as u32);
        self.note_use(block.end);
    }

    /// Memory up to here is not known to be zero.
    pub(super) fn note_use(&mut self, end: usize) {
        self.highest = self.highest.max(end);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: usize = 4096;
    const END: usize = START + (1 << 20);

    fn heap() -> Heap {
        Heap::new(START, END - START, END - START).unwrap()
    }

    #[test]
    fn only_its_owner_frees_a_block_and_only_once() {
        let mut heap = heap();
        let block = heap.take(17, Owner::Program, END).unwrap();
        assert_eq!(heap.size_of(block, Owner::Program), Some(32));
        for (address, owner) in [
            (block, Owner::Kernel),
            (block + 16, Owner::Program),
            (block + 1, Owner::Program),
            (0, Owner::Program),
        ] {
            assert!(!heap.free(address, owner));
        }
        assert!(heap.free(block, Owner::Program) && !heap.free(block, Owner::Program));
        assert_eq!(heap.take(END, Owner::Program, END), Err(START + END));
    }

    #[test]
    fn blocks_never_overlap_and_all_space_comes_back() {
        let (mut heap, mut rng, mut blocks) = (heap(), fastrand::Rng::with_seed(1), Vec::new());
        for _ in 0..20_000 {
            let bytes = if rng.u8(..4) == 0 { rng.usize(..20_000) } else { rng.usize(..600) };
            match heap.take(bytes, Owner::Program, END) {
                Ok(start) => {
                    let block = start..start + bytes.max(1);
                    let overlaps =
                        |other: &std::ops::Range<usize>| other.start < block.end && block.start < other.end;
                    assert!(start >= START && block.end <= END && !blocks.iter().any(overlaps));
                    blocks.push(block);
                }
                Err(_) => (0..blocks.len() / 2).for_each(|_| {
                    assert!(heap.free(blocks.swap_remove(rng.usize(..blocks.len())).start, Owner::Program));
                }),
            }
        }
        assert!(blocks.iter().all(|block| heap.free(block.start, Owner::Program)));
        assert_eq!(heap.take(END - START, Owner::Program, END), Ok(START));
    }
}
