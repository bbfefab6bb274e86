//! The arena: one mapping that holds the shared spill slots, followed by all of a machine's native code.
//!
//! No page is ever both writable and executable. Changing a page's protection costs as much as compiling a
//! small word, so new code and patches are first staged in a buffer, and then committed together.

use std::ops::Range;

use region::page;

use super::tuning::{CODE_LIMIT, PATCH_GAP};
use crate::platform::executable::{self, CodePages};

const WORD: usize = size_of::<u64>();
/// The largest page size of any supported system.
const LARGEST_PAGE: usize = 64 << 10;
/// The alignment of the start of each function and each loop.
pub const CODE_ALIGNMENT: usize = 16;

/// The arena offset at which the thread's stack pointer is saved while a helper runs.
pub const SAVED_STACK: usize = 0;
/// The number of spill slots. All functions share them, because no value is live across a native call.
pub const SPILL_SLOTS: u16 = 8000;
const FIRST_CODE: usize = spill_slot(SPILL_SLOTS).next_multiple_of(LARGEST_PAGE);
pub const ARENA_BYTES: usize = FIRST_CODE + CODE_LIMIT;

pub const fn spill_slot(slot: u16) -> usize {
    SAVED_STACK + WORD * (1 + slot as usize)
}

/// Replacement bytes for code that is already staged or committed. `place` is an arena offset.
pub struct Patch {
    pub place: usize,
    pub bytes: [u8; 4],
}

/// The memory for native code. Every `place` in this module is a byte offset from the start of the arena.
pub struct Arena {
    pages: CodePages,
    /// The end of the permanent code, which `clear` does not discard.
    kept: usize,
    /// The end of all committed code.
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

    /// Returns the offset at which the next staged code will start.
    pub fn end(&self) -> usize {
        self.committed + self.staged.len()
    }

    pub fn used(&self) -> usize {
        self.end() - FIRST_CODE
    }

    /// Queues `code` for the next commit. Returns false if the arena has no room for it.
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

    /// Writes the staged code and patches, and makes them executable. Returns false if the system refuses to
    /// change the protection. After that, only the permanent code may be run.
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

    /// Returns the page ranges that a commit writes to. Nearby ranges are merged to save system calls.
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

    /// Makes the committed code permanent. Later code starts on a new page, so that the permanent pages never
    /// have to be made writable again.
    pub fn keep(&mut self) {
        (self.kept, self.committed) = (self.executable, self.executable);
    }

    /// Discards all code except the permanent code, so that its space is reused.
    pub fn clear(&mut self) {
        self.committed = self.kept;
        self.patches.clear();
        self.staged.clear();
    }
}
