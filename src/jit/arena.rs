//! The memory that all of a machine's native code lies in, after the spill slots that it shares.
//!
//! No page is ever both writable and executable. Changing that costs as much as compiling a small
//! word, so code and patches are staged, and many may then be committed together.

use std::ops::Range;

use region::page;

use super::tuning::{CODE_LIMIT, PATCH_GAP};
use crate::platform::executable::{self, CodePages};

const WORD: usize = size_of::<u64>();
/// No system has larger pages.
const LARGEST_PAGE: usize = 64 << 10;
/// Functions and loops start at multiples of this.
pub const CODE_ALIGNMENT: usize = 16;

/// Where the thread's stack pointer is kept while a helper runs.
pub const SAVED_STACK: usize = 0;
/// No value outlives a call, so all functions can share the slots.
pub const SPILL_SLOTS: u16 = 8000;
const FIRST_CODE: usize = spill_slot(SPILL_SLOTS).next_multiple_of(LARGEST_PAGE);
pub const ARENA_BYTES: usize = FIRST_CODE + CODE_LIMIT;

pub const fn spill_slot(slot: u16) -> usize {
    SAVED_STACK + WORD * (1 + slot as usize)
}

/// New bytes for a place in code that has been staged or committed.
pub struct Patch {
    pub place: usize,
    pub bytes: [u8; 4],
}

/// Places in it are counted from its start.
pub struct Arena {
    pages: CodePages,
    /// Where the code that is never discarded ends, and where all that was committed does.
    kept: usize,
    committed: usize,
    /// The pages from `FIRST_CODE` up to here are executable.
    executable: usize,
    staged: Vec<u8>,
    patches: Vec<Patch>,
}

impl Arena {
    pub fn new() -> Option<Self> {
        let pages: CodePages = executable::reserve(ARENA_BYTES)?;
        Some(Self {
            pages,
            kept: FIRST_CODE,
            committed: FIRST_CODE,
            executable: FIRST_CODE,
            staged: Vec::new(),
            patches: Vec::new(),
        })
    }

    #[inline]
    pub fn address(&self, place: usize) -> usize {
        self.pages.as_ptr() as usize + place
    }

    /// Where the next code will lie.
    pub fn end(&self) -> usize {
        self.committed + self.staged.len()
    }

    pub fn used(&self) -> usize {
        self.end() - FIRST_CODE
    }

    /// False if there is no room.
    pub fn stage(&mut self, code: &[u8]) -> bool {
        let length: usize = code.len().next_multiple_of(CODE_ALIGNMENT);
        let fits: bool = self.end() + length <= ARENA_BYTES;
        if fits {
            self.staged.extend_from_slice(code);
            self.staged.resize(self.staged.len() + length - code.len(), 0);
        }
        fits
    }

    pub fn stage_patch(&mut self, patch: Patch) {
        self.patches.push(patch);
    }

    /// Carries out what was staged. If the system refuses, only the code that is kept may still be run.
    pub fn commit(&mut self) -> bool {
        let (new, runs): (Range<usize>, Vec<Range<usize>>) =
            (self.committed..self.end(), self.pages_to_write());
        if !runs.iter().all(|run| executable::open(&self.pages[run.clone()], run.start >= self.executable)) {
            return false;
        }
        self.pages[new.clone()].copy_from_slice(&self.staged);
        for Patch { place, bytes } in self.patches.drain(..) {
            self.pages[place..][..bytes.len()].copy_from_slice(&bytes);
        }
        self.staged.clear();
        (self.committed, self.executable) =
            (new.end, self.executable.max(new.end.next_multiple_of(page::size())));
        runs.iter().all(|run| executable::seal(&self.pages[run.clone()]))
    }

    fn pages_to_write(&self) -> Vec<Range<usize>> {
        let patched = self.patches.iter().map(|patch| patch.place..patch.place + patch.bytes.len());
        let mut changes: Vec<Range<usize>> =
            patched.chain(std::iter::once(self.committed..self.end())).collect();
        changes.retain(|bytes| !bytes.is_empty());
        changes.sort_unstable_by_key(|bytes| bytes.start);
        let (mut runs, page): (Vec<Range<usize>>, usize) = (Vec::new(), page::size());
        for Range { start, end } in changes {
            match runs.last_mut() {
                Some(run) if start < run.end + PATCH_GAP => run.end = run.end.max(end.next_multiple_of(page)),
                _ => runs.push(start - start % page..end.next_multiple_of(page)),
            }
        }
        runs
    }

    /// Keeps what has been committed for good, on pages that will not be written again.
    pub fn keep(&mut self) {
        (self.kept, self.committed) = (self.executable, self.executable);
    }

    /// Lets all other code be overwritten.
    pub fn clear(&mut self) {
        self.committed = self.kept;
        self.patches.clear();
        self.staged.clear();
    }
}
