//! The metadata of the heap, which lies above `mem`.
//!
//! The metadata is kept outside the machine's memory, where no program can corrupt it. That rules out the
//! allocator crates, which keep their metadata in the blocks or in vectors that abort when they cannot grow.

use std::io;
#[cfg(feature = "image")]
use std::ops::Range;

use super::gaps::{GRANULES, Gaps, TAG_BITS};

/// The bytes in a granule, the unit of allocation. A block is a whole number of granules.
pub const ALIGNMENT: usize = 16;
/// The most bytes in a heap.
pub const MOST_BYTES: u64 = GRANULES as u64 * ALIGNMENT as u64;
/// A freed block of up to this many bytes goes on a free list, for the next request of the same size.
const LISTED: usize = 1 << 20;
/// The sizes of those blocks are rounded up to this many significant bits, so that few lists are needed.
const SIZE_BITS: u32 = 6;
/// Below this size, where most blocks are, each multiple of `ALIGNMENT` has a list.
const FINE: usize = ALIGNMENT << SIZE_BITS;
const LISTS: usize = list_of(LISTED) + 1;
/// The tag in the record of a block on a free list. The other bits link to the next block of the list.
const WAITING: u32 = 4;
/// A link is a granule plus 1, or 0 at the end of a list. Only granules below this one can be linked to.
const LINKABLE: u32 = u32::MAX >> TAG_BITS;
/// The limit on a block's size in bytes. The size must fit in the block's 32-bit record.
pub const LARGEST: usize = 2 << 30;
/// The least spare room that the heap aims for when it grows, in bytes.
pub(super) const LEAST_GROWTH: usize = 1 << 20;

/// Who allocated a block. A program may free only the blocks that it allocated itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Kernel = 1,
    Program,
}

pub struct Heap {
    start: usize,
    /// No block lies at or above this granule.
    top: u32,
    /// No block has ever lain at or above this address.
    highest: usize,
    limit: usize,
    /// The free space, and a record for each granule. The record of a block's first granule holds the block's
    /// size in bytes plus its `Owner`.
    gaps: Gaps,
    /// The free lists: for each size, the link to the block that was freed last.
    lists: Box<[u32; LISTS]>,
    /// The total bytes of the blocks on the free lists.
    waiting: usize,
}

fn granules(bytes: usize) -> u32 {
    (bytes / ALIGNMENT) as u32
}

/// Returns the bits that are rounded away from a size between `FINE` and `LISTED` bytes.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
const fn coarseness(size: usize) -> u32 {
    size.ilog2() + 1 - SIZE_BITS
}

/// Returns the size of the block for a request of `bytes` bytes.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
fn rounded(bytes: usize) -> usize {
    if !(FINE..=LISTED).contains(&bytes) {
        return bytes.max(1).next_multiple_of(ALIGNMENT);
    }
    std::hint::cold_path();
    let spare: usize = (1 << coarseness(bytes)) - 1;
    (bytes + spare) & !spare
}

/// Returns the number of the free list for a rounded size.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
const fn list_of(size: usize) -> usize {
    if size < FINE {
        return size / ALIGNMENT;
    }
    std::hint::cold_path();
    (size >> coarseness(size)) + (((coarseness(size) - ALIGNMENT.ilog2()) as usize) << (SIZE_BITS - 1))
}

impl Heap {
    /// Creates a heap at `start` that has `mapped` bytes now and may grow to `size` bytes.
    pub fn new(start: usize, mapped: usize, size: usize) -> io::Result<Self> {
        Ok(Self {
            start: start.next_multiple_of(ALIGNMENT),
            top: 0,
            highest: 0,
            limit: start + size,
            gaps: Gaps::new(mapped.div_ceil(ALIGNMENT))?,
            lists: Box::new([0; _]),
            waiting: 0,
        })
    }

    #[inline]
    fn address(&self, granule: u32) -> usize {
        self.start + granule as usize * ALIGNMENT
    }

    #[inline]
    fn take_waiting(&mut self, size: usize) -> Option<u32> {
        let first: &mut u32 = self.lists.get_mut(list_of(size)).filter(|_| size <= LISTED)?;
        let start: u32 = first.checked_sub(1)?;
        *first = self.gaps.records()[start as usize] >> TAG_BITS;
        self.waiting -= size;
        Some(start)
    }

    /// Empties the free lists. Their blocks become gaps, and merge with neighbouring gaps.
    #[cold]
    fn merge(&mut self) {
        for size in std::iter::successors(Some(ALIGNMENT), |&size| (size < LISTED).then(|| rounded(size + 1)))
        {
            while let Some(start) = self.take_waiting(size) {
                self.add_gap(start, size);
            }
        }
    }

    #[inline(never)]
    fn add_gap(&mut self, start: u32, size: usize) {
        self.gaps.set_record(start, 0);
        self.gaps.add(start, granules(size), &mut self.top);
    }

    /// Takes `size` bytes from a gap. Returns None if the block should go on top of the heap instead. If no
    /// gap fits, the free lists are merged when they hold a lot or when memory would otherwise have to grow.
    #[inline(never)]
    fn find(&mut self, size: usize, mapped: usize) -> Option<u32> {
        self.gaps.take(granules(size)).or_else(|| {
            let top: usize = self.address(self.top);
            let is_wasteful: bool = self.waiting > size.max(top - self.start) / 4 + LEAST_GROWTH;
            (is_wasteful || (top + size > mapped && self.waiting > 0)).then(|| self.merge())?;
            self.gaps.take(granules(size))
        })
    }

    /// Allocates a block within the first `mapped` bytes of memory, and returns its address. If the block
    /// does not fit, the error is the size that memory would need.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub(super) fn take(&mut self, bytes: usize, owner: Owner, mapped: usize) -> Result<usize, usize> {
        let size: usize = rounded(bytes);
        let start: u32 = match self.take_waiting(size).or_else(|| self.find(size, mapped)) {
            Some(start) => start,
            None if self.address(self.top) + size > mapped => return Err(self.address(self.top) + size),
            None => {
                self.top += granules(size);
                self.highest = self.highest.max(self.address(self.top));
                self.top - granules(size)
            }
        };
        self.gaps.set_record(start, size as u32 + owner as u32);
        Ok(self.address(start))
    }

    /// Returns the address from which memory has never been in a block, and so is still zero.
    pub(super) fn untouched(&self) -> usize {
        self.highest
    }

    /// Returns the address that the heap must stay below.
    pub fn limit(&self) -> usize {
        self.limit
    }

    pub(super) fn set_limit(&mut self, limit: usize) {
        self.limit = limit;
    }

    /// Makes room in the metadata for blocks up to the address `end`.
    pub(super) fn extend(&mut self, end: usize) -> io::Result<()> {
        self.gaps.extend((end - self.start).div_ceil(ALIGNMENT))
    }

    /// Returns the size of the block at `address`, or None if `owner` has no block there.
    #[inline]
    pub fn size_of(&self, address: usize, owner: Owner) -> Option<usize> {
        let offset: usize = address.checked_sub(self.start).filter(|it| it.is_multiple_of(ALIGNMENT))?;
        let record = *self.gaps.records().get(offset / ALIGNMENT)? as usize;
        (record % ALIGNMENT == owner as usize).then(|| record - owner as usize)
    }

    /// Frees the block at `address`. Returns false if `owner` has no block there.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn free(&mut self, address: usize, owner: Owner) -> bool {
        let Some(size) = self.size_of(address, owner) else { return false };
        let start: u32 = granules(address - self.start);
        // A block from an image may have a size that is not rounded.
        let is_listed: bool = (size < FINE || (size <= LISTED && size == rounded(size))) && start < LINKABLE;
        match self.lists.get_mut(list_of(size)).filter(|_| is_listed) {
            Some(first) => {
                self.gaps.set_record(start, std::mem::replace(first, start + 1) << TAG_BITS | WAITING);
                self.waiting += size;
            }
            None => self.add_gap(start, size),
        }
        true
    }
}

#[cfg(feature = "image")]
impl Heap {
    pub fn start(&self) -> usize {
        self.start
    }

    /// Iterates over each block's address range and owner, in address order.
    pub fn blocks(&self) -> impl Iterator<Item = (Range<usize>, Owner)> {
        let mut address: usize = self.start;
        std::iter::from_fn(move || {
            let block = |at: usize| {
                [Owner::Kernel, Owner::Program]
                    .into_iter()
                    .find_map(|it| Some((at..at + self.size_of(at, it)?, it)))
            };
            (address..self.address(self.top))
                .step_by(ALIGNMENT)
                .find_map(block)
                .inspect(|(block, _)| address = block.end)
        })
    }

    /// Adds a block from an image. It must lie above all existing blocks.
    pub fn append(&mut self, block: Range<usize>, owner: Owner) {
        let start: u32 = granules(block.start - self.start);
        let old_top: u32 = std::mem::replace(&mut self.top, start + granules(block.len()));
        self.gaps.set_record(start, block.len() as u32 + owner as u32);
        if old_top < start {
            self.gaps.add(old_top, start - old_top, &mut self.top);
        }
        self.note_use(block.end);
    }

    /// Records that memory below `end` may no longer be zero.
    pub fn note_use(&mut self, end: usize) {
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
    fn each_rounded_size_has_a_list_of_its_own() {
        let sizes =
            std::iter::successors(Some(ALIGNMENT), |&size| (size < LISTED).then(|| rounded(size + 1)));
        assert!(sizes.map(list_of).eq(1..LISTS));
        assert!(
            (0..2 * LISTED)
                .step_by(7)
                .all(|bytes| (bytes..=bytes + bytes / 32 + ALIGNMENT).contains(&rounded(bytes)))
        );
    }

    #[test]
    fn a_gap_of_any_size_is_used_again() {
        for size in (1..200).chain([4095, 4096, 4097]).map(|granules| rounded(granules * ALIGNMENT)) {
            let mut heap = heap();

            let blocks = [(); 6].map(|()| heap.take(size, Owner::Program, END).unwrap());
            assert!([0, 2, 4].iter().all(|&number| heap.free(blocks[number], Owner::Program)));
            heap.merge();
            let again = heap.take(size, Owner::Program, END).unwrap();
            assert!([0, 2, 4].map(|number| blocks[number]).contains(&again));
            assert!(heap.free(again, Owner::Program) && heap.free(blocks[1], Owner::Program));
            heap.merge();
            assert_eq!(heap.take(2 * size + ALIGNMENT, Owner::Program, END), Ok(blocks[0]));
        }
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
