//! Allocating and freeing heap blocks, and growing memory to hold them.

use super::blocks::{ALIGNMENT, LARGEST, LEAST_GROWTH, Owner};
use crate::base::headroom;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::platform::pages;
use crate::vm::barrier::watch::Changes;
use crate::vm::state::{Vm, watch_length};

/// When the heap grows, it tries to grow to this multiple of the size that it needs.
const GROWTH: usize = 4;
/// The bytes that a large heap leaves free in the process. Growing discards all native code, and compiling it
/// again takes memory.
const LEFT_FOR_COMPILING: usize = if cfg!(feature = "jit") { 12 << 20 } else { 0 };

/// Returns true if the process has room for `bytes` more bytes of heap. The barrier's marks and the heap's
/// metadata add up to 75% to that size.
pub fn has_room_for(bytes: usize) -> bool {
    headroom::allows((bytes / 4).saturating_mul(7))
}

/// Returns true if a block of `size` bytes can stay as it is when it is resized to `bytes`.
#[inline]
fn suits(size: usize, bytes: usize) -> bool {
    size > 0 && (size.saturating_sub(ALIGNMENT) / 2..=size).contains(&bytes)
}

/// Adds a quarter, so that a block that grows in small steps is not copied each time.
fn with_spare_room(bytes: usize) -> usize {
    bytes.saturating_add(bytes / 4)
}

impl Vm {
    #[inline]
    pub fn allocate(&mut self, bytes: usize, owner: Owner) -> Result<usize> {
        if bytes >= LARGEST {
            return Err(Error::new(
                code::OUT_OF_MEMORY,
                "out of memory: a block of the heap must be under 2 GiB",
            ));
        }
        loop {
            match self.heap.take(bytes, owner, self.bytes.len()) {
                Ok(address) => return Ok(address),
                Err(needed) if needed <= self.heap.limit() && self.grow(needed) => {}
                Err(_) => {
                    return Err(Error::new(code::OUT_OF_MEMORY, "out of memory: the heap is full")
                        .with_hint("a larger `--heap` makes more room".into()));
                }
            }
        }
    }

    /// Allocates a block without growing memory, which could move it. Returns None if the block does not fit.
    #[cfg(feature = "jit")]
    #[inline]
    pub fn allocate_in_place(&mut self, bytes: usize, owner: Owner) -> Option<usize> {
        (bytes < LARGEST).then(|| self.heap.take(bytes, owner, self.bytes.len()).ok())?
    }

    /// Allocates a block of zeros. Memory that was never used is already zero, so its pages are not touched.
    pub fn allocate_zeroed(&mut self, bytes: usize, owner: Owner) -> Result<usize> {
        let used: usize = self.heap.untouched();
        let address: usize = self.allocate(bytes, owner)?;
        self.meter.spend_on_bytes(bytes)?;
        self.bytes[address..used.clamp(address, address + bytes)].fill(0);
        Ok(address)
    }

    /// Allocates a 0-terminated copy of `text`, and returns its address.
    pub fn allocate_string(&mut self, text: &[u8], owner: Owner) -> Result<usize> {
        let address: usize = self.allocate(text.len() + 1, owner)?;
        self.bytes[address..address + text.len()].copy_from_slice(text);
        self.bytes[address + text.len()] = 0;
        Ok(address)
    }

    /// Changes the size of one of the program's blocks, or allocates a block if `old` is 0. Returns the block's
    /// address, or None on failure.
    pub fn resize(&mut self, old: usize, bytes: usize) -> Result<Option<usize>> {
        let Some(old_size) = self.size_before_resize(old) else { return Ok(None) };
        if suits(old_size, bytes) {
            return Ok(Some(old));
        }
        let new = [with_spare_room(bytes), bytes]
            .into_iter()
            .find_map(|size| self.allocate(size, Owner::Program).ok());
        new.map(|new| self.relocate(old, new, old_size.min(bytes))).transpose()
    }

    /// Works like `resize`, but returns None with nothing changed unless the work is simple: memory need not
    /// grow, and no steps must be charged.
    #[cfg(feature = "jit")]
    #[inline]
    pub fn resize_in_place(&mut self, old: usize, bytes: usize) -> Option<usize> {
        let old_size: usize = self.size_before_resize(old)?;
        if suits(old_size, bytes) {
            return Some(old);
        }
        let new: usize = (!self.meter.is_on())
            .then(|| self.allocate_in_place(with_spare_room(bytes), Owner::Program))??;
        self.relocate(old, new, old_size.min(bytes)).ok()
    }

    #[inline]
    fn size_before_resize(&self, address: usize) -> Option<usize> {
        self.block_size(address, Owner::Program).or((address == 0).then_some(0))
    }

    /// Copies `bytes` bytes to a new block, frees the old block, and returns the new block's address.
    fn relocate(&mut self, old: usize, new: usize, bytes: usize) -> Result<usize> {
        self.meter.spend_on_bytes(bytes)?;
        self.bytes.copy_within(old..old + bytes, new);
        self.free(old, Owner::Program);
        Ok(new)
    }

    /// Frees the block at `address`. Returns false if `owner` has no block there.
    #[inline]
    pub fn free(&mut self, address: usize, owner: Owner) -> bool {
        self.heap.free(address, owner)
    }

    /// Returns the size of the block at `address`, or None if `owner` has no block there.
    pub fn block_size(&self, address: usize, owner: Owner) -> Option<usize> {
        self.heap.size_of(address, owner)
    }

    /// Grows the heap as close to its limit as the process allows, and makes that size the new limit, so that
    /// memory never moves again.
    pub fn pin(&mut self) {
        self.grow(self.layout.heap() + (self.heap.limit() - self.layout.heap()) / GROWTH);
        self.heap.set_limit(self.bytes.len());
    }

    /// Grows memory to at least `needed` bytes, and returns false if it cannot. Growing may move memory and
    /// discards all native code, so this adds as much spare room as the process can afford.
    #[cold]
    fn grow(&mut self, needed: usize) -> bool {
        let plenty: usize = (needed - self.layout.heap()).saturating_mul(GROWTH - 1);
        let spares =
            std::iter::successors(Some(plenty), |&spare| (spare > LEAST_GROWTH).then_some(spare / 2));
        let (limit, mapped): (usize, usize) = (self.heap.limit(), self.bytes.len());
        let left_free: usize = LEFT_FOR_COMPILING.min(plenty / GROWTH);
        // When the process is short of memory, the heap takes no more spare room than it leaves for other
        // uses, such as saving an image.
        let fits = |&size: &usize| {
            has_room_for(size.saturating_sub(mapped) + size.saturating_sub(needed) + left_free)
        };
        spares
            .map(|spare| needed.saturating_add(spare).min(limit))
            .find(fits)
            .is_some_and(|size| self.map(size))
    }

    /// Extends memory, the barrier's marks and the heap's metadata to cover `size` bytes. Returns false if
    /// the system refuses.
    pub fn map(&mut self, size: usize) -> bool {
        self.changes = Changes::Everything;
        let marks: usize = self.watch.len().max(watch_length(self.layout, size));
        pages::grow(&mut self.watch, marks).is_ok()
            && self.shadow.as_mut().is_none_or(|shadow| pages::grow(&mut shadow.states, size).is_ok())
            && self.heap.extend(size).is_ok()
            && pages::grow(&mut self.bytes, size).is_ok()
    }
}
