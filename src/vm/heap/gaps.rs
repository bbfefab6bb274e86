//! The heap's free space, managed as a two-level segregated fit (TLSF). Each operation takes constant time,
//! and none allocates.
//!
//! A gap is a run of free granules. Positions and sizes count granules of 16 bytes. Two gaps are never
//! adjacent, because a new gap is merged with its neighbours at once.

use std::io;

use crate::platform::pages::{self, Pages};

/// The most granules that a heap can have.
pub const GRANULES: u32 = u32::MAX - 1;
const NONE: u32 = u32::MAX;
/// The number of bits after a size's leading 1 that select a bin within its power of 2.
const BIN_BITS: u32 = 4;
const BINS: usize = 1 << BIN_BITS;
const LEVELS: usize = (u32::BITS - BIN_BITS + 1) as usize;
/// The number of gaps to try in a request's own bin before using a larger bin. Gaps in the request's own bin
/// may be too small.
const TRIES: usize = 8;
/// The tag in the low bits of the records of a gap's first and last granules. The other bits hold the gap's
/// size, capped at `LONG`.
const GAP: u32 = 3;
pub const TAG_BITS: u32 = 4;
/// A gap of at least this many granules stores its size in `links`.
const LONG: u32 = 3;

pub struct Gaps {
    /// A `u32` for each granule. `Heap` writes the record of a block's first granule, and this module writes
    /// the records of a gap's first and last granules.
    records: Pages,
    /// A `u32` for each granule. A gap's first two hold the next and the previous gap in its bin. A long gap
    /// has its size in the third and in the last. A gap of one granule borrows the link of the block that
    /// follows it.
    links: Pages,
    /// The first gap of each bin.
    bins: Box<[[u32; BINS]; LEVELS]>,
    /// Bitmaps, with a bit for each bin that is not empty and for each level that has such a bin.
    used_bins: [u32; LEVELS],
    used_levels: u32,
}

fn table_bytes(granules: usize) -> usize {
    (granules + 1) * size_of::<u32>()
}

/// Returns the level and the bin that hold gaps of this size.
#[inline]
fn bin_of(size: u32) -> (usize, usize) {
    let shift: u32 = (size | BINS as u32).ilog2() - BIN_BITS;
    (shift as usize + usize::from(size >= BINS as u32), (size >> shift) as usize % BINS)
}

impl Gaps {
    pub fn new(granules: usize) -> io::Result<Self> {
        Ok(Self {
            records: pages::reserve(table_bytes(granules))?,
            links: pages::reserve(table_bytes(granules))?,
            bins: Box::new([[NONE; _]; _]),
            used_bins: [0; _],
            used_levels: 0,
        })
    }

    /// Grows the tables to cover this number of granules.
    pub fn extend(&mut self, granules: usize) -> io::Result<()> {
        [&mut self.records, &mut self.links].into_iter().try_for_each(|table| {
            let length: usize = table.len().max(table_bytes(granules));
            pages::grow(table, length)
        })
    }

    #[inline]
    pub fn records(&self) -> &[u32] {
        bytemuck::cast_slice(&self.records)
    }

    #[inline]
    pub fn set_record(&mut self, granule: u32, record: u32) {
        bytemuck::cast_slice_mut(&mut self.records)[granule as usize] = record;
    }

    #[inline]
    fn link(&self, granule: u32) -> u32 {
        bytemuck::cast_slice(&self.links)[granule as usize]
    }

    #[inline]
    fn set_link(&mut self, granule: u32, link: u32) {
        bytemuck::cast_slice_mut(&mut self.links)[granule as usize] = link;
    }

    /// Returns the size of the gap that starts or ends at the granule `bound`, if there is one. A long gap's
    /// size is read from the link at `size_link`.
    #[inline]
    fn size_at(&self, bound: u32, size_link: u32) -> Option<u32> {
        let record: u32 = self.records()[bound as usize];
        let size: u32 = record >> TAG_BITS;
        (record % (1 << TAG_BITS) == GAP).then(|| if size == LONG { self.link(size_link) } else { size })
    }

    #[inline]
    fn size_from(&self, start: u32) -> Option<u32> {
        self.size_at(start, start.wrapping_add(LONG - 1))
    }

    #[inline]
    fn insert(&mut self, start: u32, size: u32) {
        let ((level, bin), last): ((usize, usize), u32) = (bin_of(size), start + size - 1);
        let next: u32 = std::mem::replace(&mut self.bins[level][bin], start);
        self.used_bins[level] |= 1 << bin;
        self.used_levels |= 1 << level;
        self.set_link(start, next);
        self.set_link(start + 1, NONE);
        if next != NONE {
            self.set_link(next + 1, start);
        }
        if size >= LONG {
            [start + LONG - 1, last].into_iter().for_each(|granule| self.set_link(granule, size));
        }
        [start, last].into_iter().for_each(|bound| self.set_record(bound, size.min(LONG) << TAG_BITS | GAP));
    }

    #[inline]
    fn remove(&mut self, start: u32, size: u32) {
        let ((level, bin), next, previous) = (bin_of(size), self.link(start), self.link(start + 1));
        if next != NONE {
            self.set_link(next + 1, previous);
        }
        if previous != NONE {
            self.set_link(previous, next);
        } else {
            self.bins[level][bin] = next;
            self.used_bins[level] &= !(u32::from(next == NONE) << bin);
            self.used_levels &= !(u32::from(self.used_bins[level] == 0) << level);
        }
        [start, start + size - 1].into_iter().for_each(|bound| self.set_record(bound, 0));
    }

    /// Frees a range and merges it with adjacent gaps. If the result ends at `top`, this lowers `top` instead
    /// of making a gap.
    #[inline]
    pub fn add(&mut self, mut start: u32, size: u32, top: &mut u32) {
        let mut end: u32 = start + size;
        if let Some(after) = self.size_from(end) {
            self.remove(end, after);
            end += after;
        }
        if let Some(before) = start.checked_sub(1).and_then(|last| self.size_at(last, last)) {
            start -= before;
            self.remove(start, before);
        }
        if end == *top { *top = start } else { self.insert(start, end - start) }
    }

    /// Returns the start of a gap of at least `size` granules.
    #[inline]
    fn find(&self, size: u32) -> Option<u32> {
        let (level, bin): (usize, usize) = bin_of(size);
        let existing = |start: u32| (start != NONE).then_some(start);
        let own = std::iter::successors(existing(self.bins[level][bin]), |&start| existing(self.link(start)));
        let above = |bits: u32, number: usize| Some(bits & !1 << number).filter(|&bits| bits != 0);
        own.take(TRIES).find(|&start| self.size_from(start) >= Some(size)).or_else(|| {
            let (level, bins): (usize, u32) =
                above(self.used_bins[level], bin).map(|bins| (level, bins)).or_else(|| {
                    let level = above(self.used_levels, level)?.trailing_zeros() as usize;
                    Some((level, self.used_bins[level]))
                })?;
            Some(self.bins[level][bins.trailing_zeros() as usize])
        })
    }

    /// Allocates `size` granules from the start of a gap, and returns the first granule.
    #[inline]
    pub fn take(&mut self, size: u32) -> Option<u32> {
        let start: u32 = self.find(size)?;
        let whole: u32 = self.size_from(start)?;
        self.remove(start, whole);
        if whole > size {
            self.insert(start + size, whole - size);
        }
        Some(start)
    }
}
