//! Allocates scratch code, the area that holds control structures outside a definition while they run. It
//! cannot be a simple stack, because with tasks the structures may end in any order.

use std::ops::Range;

use crate::vm::layout::{Layout, STUB_CELLS};

/// The ranges of cell numbers in use, sorted by their starts.
#[derive(Default)]
pub struct Scratch(pub(super) Vec<Range<i64>>);

impl Scratch {
    /// Returns the longest range of free cells.
    pub(super) fn largest_gap(&self, layout: Layout) -> Range<i64> {
        let (mut free, end): (i64, i64) =
            ((layout.scratch() + STUB_CELLS) as i64, layout.code_cells() as i64);
        let gaps = self.0.iter().cloned().chain(std::iter::once(end..end)).map(|used| {
            let gap: Range<i64> = free..used.start;
            free = free.max(used.end);
            gap
        });
        gaps.max_by_key(|gap| gap.end.saturating_sub(gap.start)).unwrap_or(end..end)
    }

    pub(super) fn take(&mut self, cells: Range<i64>) {
        self.0.insert(self.0.partition_point(|used| used.start <= cells.start), cells);
    }

    /// Frees the structure that starts at the cell `start`. Returns true if no later cell is in use.
    pub(super) fn give_back(&mut self, start: i64) -> bool {
        let number: Option<usize> = self.0.iter().rposition(|used| used.start == start);
        number.is_none_or(|number| {
            self.0.remove(number);
            number == self.0.len()
        })
    }
}
