//! The stretches of memory in which no cell is watched, so that a store there needs no look at the watch map.

use std::ops::Range;

use crate::vm::layout::{Layout, MEM, VARIABLES};

/// Data that lies closer than this to watched cells is likely to be mixed with them.
const CLEARANCE: usize = 16 << 10;

/// Code is expected to grow by this much, or to double.
const ROOM_FOR_CODE: usize = 256 << 10;

/// Code grows up from the start of `mem` and names grow down from its end, with the variables between.
pub struct Unwatched {
    layout: Layout,
    /// What is left between them.
    gap: Range<usize>,
    /// A part of that which someone takes to stay unwatched.
    relied_on: Range<usize>,
}

impl Unwatched {
    pub fn new(layout: Layout) -> Self {
        Self { layout, gap: MEM..layout.mem_end(), relied_on: 0..0 }
    }

    /// A cell is watched from now on. True if someone has relied on that not happening.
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

    /// Addresses around this one that are not watched, nor likely to be.
    pub fn around(&self, address: usize, memory_end: usize) -> Option<Range<usize>> {
        let Range { start, end } = self.gap;
        if (start + CLEARANCE..end.saturating_sub(CLEARANCE)).contains(&address) {
            // Both code and names are left room to grow.
            return Some(start.midpoint(address)..end - (end - address) / 8);
        }
        [VARIABLES..MEM, self.layout.heap()..memory_end].into_iter().find(|never| never.contains(&address))
    }

    /// The same for where data is likely to lie, if nothing else is known of it.
    pub fn likely_data(&self) -> Option<Range<usize>> {
        let code_end: usize = self.gap.start;
        let guess: usize = code_end + 2 * (code_end - MEM).max(ROOM_FOR_CODE);
        self.around(guess, self.layout.heap()).filter(|_| guess < self.layout.mem_end())
    }

    /// Asks to hear, as a change of everything, if a cell of `range` comes to be watched.
    pub fn rely_on(&mut self, range: Range<usize>) {
        let relied_on: &mut Range<usize> = &mut self.relied_on;
        if (MEM..self.layout.mem_end()).contains(&range.start) {
            let known: &Range<usize> = if Range::is_empty(relied_on) { &range } else { relied_on };
            *relied_on = known.start.min(range.start)..known.end.max(range.end);
        }
    }
}
