//! Zeroed memory that costs nothing until it is touched.

use std::io;

use memmap2::{MmapMut, MmapOptions};

pub fn reserve(bytes: usize) -> io::Result<MmapMut> {
    let pages: MmapMut = MmapOptions::new().len(bytes).no_reserve_swap().map_anon()?;
    // A huge page would make the first touch cost 2 MiB.
    #[cfg(target_os = "linux")]
    let _ = pages.advise(memmap2::Advice::NoHugePage);
    Ok(pages)
}

/// Lengthens `pages`, which may move.
#[cfg(target_os = "linux")]
pub fn grow(pages: &mut MmapMut, bytes: usize) -> io::Result<()> {
    // SAFETY: the mapping is anonymous, so no file can be too short for it,
    // and the exclusive borrow shows that no slice of it is alive.
    unsafe { pages.remap(bytes, memmap2::RemapOptions::new().may_move(true)) }
}

/// Lengthens `pages`, which may move.
#[cfg(not(target_os = "linux"))]
pub fn grow(pages: &mut MmapMut, bytes: usize) -> io::Result<()> {
    let mut longer: MmapMut = reserve(bytes)?;
    for (new, old) in longer.chunks_mut(4096).zip(pages.chunks(4096)) {
        if old.iter().any(|&byte| byte != 0) {
            new[..old.len()].copy_from_slice(old);
        }
    }
    *pages = longer;
    Ok(())
}
