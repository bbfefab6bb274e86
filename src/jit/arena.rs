//! The memory that all of a machine's native code lies in, with the data that the code reaches by its own address.
//!
//! From low to high: the spill slots, the links, and the code. No page is ever both writable and
//! executable. Changing that costs as much as compiling a small word, so code is staged, and
//! several functions may then be committed together.

use memmap2::MmapMut;
use region::{Protection, page};

use super::tuning::{CODE_LIMIT, LINKS};
use crate::vm::pages;

const WORD: usize = size_of::<u64>();
/// No system has larger pages.
const LARGEST_PAGE: usize = 64 << 10;
/// Functions and loops start at multiples of this.
pub const CODE_ALIGNMENT: usize = 16;

/// Where the thread's stack pointer is kept while a helper runs.
pub const SAVED_STACK: usize = 0;
/// No value outlives a call, so all functions can share the slots.
pub const SPILL_SLOTS: u16 = 8000;
const FIRST_LINK: usize = spill_slot(SPILL_SLOTS);
const FIRST_CODE: usize = (FIRST_LINK + LINKS * WORD).next_multiple_of(LARGEST_PAGE);
pub const ARENA_BYTES: usize = FIRST_CODE + CODE_LIMIT;

pub const fn spill_slot(slot: u16) -> usize {
    SAVED_STACK + WORD * (1 + slot as usize)
}

/// The place of a link, which holds the address that calls of one word go to.
pub fn link(number: usize) -> Option<usize> {
    (number < LINKS).then_some(FIRST_LINK + number * WORD)
}

/// Places in it are counted from its start.
pub struct Arena {
    pages: MmapMut,
    /// Where the code that is never discarded ends, and where all that was committed does.
    kept: usize,
    committed: usize,
    /// The pages from `FIRST_CODE` up to here are executable.
    executable: usize,
    staged: Vec<u8>,
}

impl Arena {
    pub fn new() -> Option<Self> {
        let pages: MmapMut = pages::reserve(ARENA_BYTES).ok()?;
        Some(Self {
            pages,
            kept: FIRST_CODE,
            committed: FIRST_CODE,
            executable: FIRST_CODE,
            staged: Vec::new(),
        })
    }

    #[inline]
    pub fn address(&self, place: usize) -> usize {
        self.pages.as_ptr() as usize + place
    }

    pub fn set_link(&mut self, link: usize, target: usize) {
        let address = self.address(target) as u64;
        self.pages[FIRST_LINK..FIRST_CODE][link - FIRST_LINK..][..WORD]
            .copy_from_slice(&address.to_ne_bytes());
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

    /// Makes the staged code executable. If the system refuses, only the code that is kept may still be run.
    pub fn commit(&mut self) -> bool {
        let (start, end): (usize, usize) = (self.committed, self.end());
        let (first_page, pages_end): (usize, usize) =
            (start - start % page::size(), end.next_multiple_of(page::size()));
        if first_page < self.executable && !self.protect(first_page, pages_end, Protection::READ_WRITE) {
            return false;
        }
        self.pages[start..end].copy_from_slice(&self.staged);
        self.staged.clear();
        (self.committed, self.executable) = (end, self.executable.max(pages_end));
        self.protect(first_page, pages_end, Protection::READ_EXECUTE)
    }

    fn protect(&mut self, start: usize, end: usize, protection: Protection) -> bool {
        // SAFETY: the pages are this arena's own and stay readable, and `commit` writes only those that are writable.
        start == end
            || unsafe { region::protect(self.pages[start..end].as_ptr(), end - start, protection).is_ok() }
    }

    /// Keeps what has been committed for good, on pages that will not be written again.
    pub fn keep(&mut self) {
        (self.kept, self.committed) = (self.executable, self.executable);
    }

    /// Lets all other code be overwritten.
    pub fn clear(&mut self) {
        self.committed = self.kept;
        self.staged.clear();
    }
}
