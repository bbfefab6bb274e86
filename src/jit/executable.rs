//! Machine code in memory of its own.

use memmap2::{Mmap, MmapMut};

const PAGE: usize = 4096;
const CACHE_LINE: usize = 64;
/// The cache lines by which one function is moved from the one before.
const STRIDE: usize = 7;

/// Its pages were writable until they became executable, and are never both.
pub struct Executable {
    pages: Mmap,
    start: usize,
}

impl Executable {
    /// `spread` moves the code within its page, so that functions do not all share cache sets.
    pub fn new(bytes: &[u8], spread: usize) -> Option<Self> {
        let size: usize = bytes.len().next_multiple_of(PAGE);
        let start: usize = spread * STRIDE % ((size - bytes.len()) / CACHE_LINE + 1) * CACHE_LINE;
        let mut pages = MmapMut::map_anon(size).ok()?;
        pages[start..start + bytes.len()].copy_from_slice(bytes);
        Some(Self { pages: pages.make_exec().ok()?, start })
    }

    pub fn address(&self) -> usize {
        self.pages.as_ptr() as usize + self.start
    }

    pub fn size(&self) -> usize {
        self.pages.len()
    }
}
