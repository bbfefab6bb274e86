//! Shadow memory for `--check-memory`: a byte for each byte of memory, which says whether a program may use it.
//!
//! The fast loop runs an access only if its shadow allows it, and otherwise stops. The tool in `inspect/memory` then
//! looks at the instruction before `step` runs it. A machine without the checks has no shadow, and another fast loop.

use std::io;
use std::ops::Range;

use crate::platform::pages::{self, Pages};

pub const USABLE: u8 = 0;
/// Heap memory that may be written, but not yet read.
pub const UNWRITTEN: u8 = 1;
/// A system variable whose every use the tool must see.
pub const TRACKED: u8 = 2;
/// A gap between two words' data, or after a heap block.
pub const GAP: u8 = 3;
pub const FREED: u8 = 4;

/// The size of a gap.
pub const GAP_BYTES: usize = 64;

/// Returns the end of the gap in data space that starts at `start`. The gap takes in the padding before the next
/// word's data, which would otherwise hide a small overrun.
fn end_of_gap(start: usize) -> usize {
    (start + GAP_BYTES).next_multiple_of(size_of::<u64>())
}

pub struct Shadow {
    pub(super) states: Pages,
    /// The address of each gap in data space, lowest first.
    gaps: Vec<usize>,
    /// True if the data after the last gap belongs to a word, and has no gap after it yet.
    is_open: bool,
    /// The address of the temporary gap after that data, which lies in space that is not reserved.
    tail: Option<usize>,
}

impl Shadow {
    /// Makes the shadow of a memory that has `size` bytes.
    pub(super) fn new(size: usize) -> io::Result<Self> {
        Ok(Self { states: pages::reserve(size)?, gaps: Vec::new(), is_open: false, tail: None })
    }

    pub fn states(&self, range: Range<usize>) -> &[u8] {
        self.states.get(range).unwrap_or_default()
    }

    pub fn states_mut(&mut self) -> &mut [u8] {
        &mut self.states
    }

    pub fn mark(&mut self, range: Range<usize>, state: u8) {
        self.states.get_mut(range).unwrap_or_default().fill(state);
    }

    /// Makes readable the bytes that Rust code has filled.
    pub(super) fn note_written(&mut self, address: usize, length: usize) {
        let states: &mut [u8] =
            self.states.get_mut(address..address.saturating_add(length)).unwrap_or_default();
        states.iter_mut().filter(|state| **state == UNWRITTEN).for_each(|state| *state = USABLE);
    }

    /// Returns the data between the gaps on either side of the gap that holds `address`. The second part may be empty.
    pub fn data_around(&self, address: usize, data_end: usize) -> [Range<usize>; 2] {
        let all: Vec<usize> = self.gaps.iter().copied().chain(self.tail).collect();
        let next: usize = all.partition_point(|&gap| gap <= address).max(1);
        let own: usize = all.get(next - 1).copied().unwrap_or(address);
        let start: usize = next.checked_sub(2).map_or(own, |earlier| end_of_gap(all[earlier]));
        [start..own, end_of_gap(own)..all.get(next).copied().unwrap_or(data_end)]
    }

    /// Follows the end of the reserved data, which is now `end`. The space after it counts as a gap if `is_guarded`.
    pub fn follow(&mut self, end: usize, limit: usize, is_guarded: bool) {
        self.tail.take().into_iter().for_each(|tail| self.mark(tail..tail + GAP_BYTES, USABLE));
        while let Some(gap) = self.gaps.pop_if(|gap| end_of_gap(*gap) > end) {
            self.mark(gap..end_of_gap(gap), USABLE);
            self.is_open = false;
        }
        self.tail = (is_guarded && self.is_open && end.saturating_add(GAP_BYTES) <= limit).then_some(end);
        self.tail.into_iter().for_each(|tail| self.mark(tail..tail + GAP_BYTES, GAP));
    }

    pub fn has_tail_at(&self, end: usize) -> bool {
        self.tail == Some(end)
    }

    /// Ends the newest word's data, which reaches up to `end`, and returns where further data must start.
    pub fn end_data(&mut self, end: usize, limit: usize, begins_data: bool) -> usize {
        self.follow(end, limit, false);
        let is_fenced: bool = self.gaps.last().is_some_and(|&gap| end_of_gap(gap) == end);
        let is_needed: bool = (self.is_open || begins_data) && !is_fenced;
        self.is_open = begins_data;
        if !is_needed || end > limit || end_of_gap(end) > limit || self.gaps.try_reserve(1).is_err() {
            return end;
        }
        self.gaps.push(end);
        self.mark(end..end_of_gap(end), GAP);
        end_of_gap(end)
    }
}
