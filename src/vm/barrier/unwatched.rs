//! Tracks the ranges of memory that have no watched cell. A store into such a range can skip the write
//! barrier.

use std::ops::Range;

use crate::vm::layout::{Layout, MEM, VARIABLES, WIDEST_CELL};

/// Data within this many bytes of watched cells is likely to be interleaved with them.
const CLEARANCE: usize = 16 << 10;

/// Code is expected to double in size, or to grow by this many bytes if that is more.
const ROOM_FOR_CODE: usize = 256 << 10;

/// The unwatched middle of `mem`. Code grows up from the start of `mem` and the dictionary grows down from
/// its end. Both are watched, and the variables between them usually are not.
pub struct Unwatched {
    layout: Layout,
    /// The addresses between the watched cells at the start of `mem` and those at its end.
    gap: Range<usize>,
    /// The part of `gap` that native code assumes will stay unwatched.
    relied_on: Range<usize>,
}

impl Unwatched {
    pub fn new(layout: Layout) -> Self {
        Self { layout, gap: MEM..layout.mem_end(), relied_on: 0..0 }
    }

    /// Records that the cell at `address` is now watched. Returns true if native code relied on the cell
    /// staying unwatched.
    #[inline]
    pub fn exclude(&mut self, address: usize) -> bool {
        let Range { start, end } = self.gap;
        if self.gap.contains(&address) {
            self.gap = if address - start < end - address { address + 1..end } else { start..address };
        }
        let was_relied_on: bool = self.relied_on.contains(&address);
        if was_relied_on {
            self.relied_on = 0..0;
        }
        was_relied_on
    }

    /// Returns true if `range` is in the gap, and shares no cell with the bytes outside the gap.
    #[inline(always)]
    pub fn holds(&self, range: &Range<usize>) -> bool {
        self.gap.start + WIDEST_CELL <= range.start && range.end + WIDEST_CELL <= self.gap.end
    }

    /// Returns a range around `address` that is unwatched and likely to stay so, if there is one.
    pub fn around(&self, address: usize, memory_end: usize) -> Option<Range<usize>> {
        let Range { start, end } = self.gap;
        if (start + CLEARANCE..end.saturating_sub(CLEARANCE)).contains(&address) {
            // Leave room for both the code and the dictionary to grow.
            return Some(start.midpoint(address)..end - (end - address) / 8);
        }
        [VARIABLES..MEM, self.layout.heap()..memory_end].into_iter().find(|never| never.contains(&address))
    }

    /// Returns the unwatched range where data most likely lies, for a store whose address is not known.
    pub fn likely_data(&self) -> Option<Range<usize>> {
        let code_end: usize = self.gap.start;
        let estimate: usize = code_end + 2 * (code_end - MEM).max(ROOM_FOR_CODE);
        self.around(estimate, self.layout.heap()).filter(|_| estimate < self.layout.mem_end())
    }

    /// Records that native code assumes `range` to be unwatched. If a cell in the range becomes watched, the
    /// VM reports `Changes::Everything`.
    pub fn rely_on(&mut self, range: Range<usize>) {
        let relied_on: &mut Range<usize> = &mut self.relied_on;
        if (MEM..self.layout.mem_end()).contains(&range.start) {
            let known: &Range<usize> = if Range::is_empty(relied_on) { &range } else { relied_on };
            *relied_on = known.start.min(range.start)..known.end.max(range.end);
        }
    }
}
