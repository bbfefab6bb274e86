//! Zeroed memory that costs nothing until it is touched.

#![allow(unsafe_code, reason = "it calls the system")]

#[cfg(not(any(unix, windows)))]
mod plain;
#[cfg(windows)]
mod windows;

use std::io;

#[cfg(unix)]
pub use memmap2::MmapMut as Pages;
#[cfg(not(any(unix, windows)))]
pub use plain::{Pages, reserve};
#[cfg(windows)]
pub use windows::{Pages, commit, reserve};

/// Iterates over the pages in `area` that are not all zeros.
#[cfg(any(feature = "image", not(target_os = "linux")))]
pub fn used(pages: &Pages, mut area: std::ops::Range<usize>) -> impl Iterator<Item = std::ops::Range<usize>> {
    const PAGE: usize = 4096;
    let next = move || {
        // Skip pages that are only reserved, because reading a page would commit it.
        #[cfg(windows)]
        let start: usize = area.start + windows::only_reserved(&pages[area.clone()]);
        #[cfg(not(windows))]
        let start: usize = area.start;
        area.start = area.end.min((start + 1).next_multiple_of(PAGE));
        (start < area.end).then_some(start..area.start)
    };
    std::iter::from_fn(next).filter(|page| pages[page.clone()] != [0; PAGE][..page.len()])
}

#[cfg(unix)]
pub fn reserve(bytes: usize) -> io::Result<Pages> {
    let pages: Pages = memmap2::MmapOptions::new().len(bytes).no_reserve_swap().map_anon()?;
    // A huge page would make the first touch cost 2 MiB.
    #[cfg(target_os = "linux")]
    let _ = pages.advise(memmap2::Advice::NoHugePage);
    Ok(pages)
}

/// Grows `pages` to a length of `bytes`. The memory may move.
#[cfg(target_os = "linux")]
pub fn grow(pages: &mut Pages, bytes: usize) -> io::Result<()> {
    // SAFETY: the mapping is anonymous, so no file can be too short for it,
    // and the exclusive borrow shows that no slice of it is alive.
    unsafe { pages.remap(bytes, memmap2::RemapOptions::new().may_move(true)) }
}

/// Grows `pages` to a length of `bytes`, by copying the used pages to a new mapping.
#[cfg(not(target_os = "linux"))]
pub fn grow(pages: &mut Pages, bytes: usize) -> io::Result<()> {
    let mut longer: Pages = reserve(bytes)?;
    used(pages, 0..pages.len()).for_each(|page| longer[page.clone()].copy_from_slice(&pages[page]));
    *pages = longer;
    Ok(())
}
