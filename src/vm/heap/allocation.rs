//! Blocks of the heap, and growing memory to hold them.

use super::blocks::{LARGEST, LEAST_GROWTH, Owner};
use crate::base::headroom;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::platform::pages;
use crate::vm::barrier::watch::Changes;
use crate::vm::state::{Vm, watch_length};

/// The heap grows to so many times what it needs.
const GROWTH: usize = 4;
/// Growing discards all native code, so the heap leaves the process enough memory to compile it again.
const LEFT_FOR_COMPILING: usize = if cfg!(feature = "jit") { 6 << 20 } else { 0 };

/// Whether the process can map so many more bytes of heap. The watch map and the heap's metadata take up to three quarters as much again.
pub fn has_room_for(bytes: usize) -> bool {
    headroom::allows((bytes / 4).saturating_mul(7))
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
                Err(_) => return Err(Error::new(code::OUT_OF_MEMORY, "out of memory: the heap is full")),
            }
        }
    }

    /// None if memory would have to grow, and so perhaps move.
    #[cfg(feature = "jit")]
    #[inline]
    pub fn allocate_in_place(&mut self, bytes: usize, owner: Owner) -> Option<usize> {
        (bytes < LARGEST).then(|| self.heap.take(bytes, owner, self.bytes.len()).ok())?
    }

    /// Leaves pages that were never used untouched.
    pub fn allocate_zeroed(&mut self, bytes: usize, owner: Owner) -> Result<usize> {
        let used: usize = self.heap.untouched();
        let address: usize = self.allocate(bytes, owner)?;
        self.meter.spend_on_bytes(bytes)?;
        self.bytes[address..used.clamp(address, address + bytes)].fill(0);
        Ok(address)
    }

    /// A 0-terminated copy of `text`.
    pub fn allocate_string(&mut self, text: &[u8], owner: Owner) -> Result<usize> {
        let address: usize = self.allocate(text.len() + 1, owner)?;
        self.bytes[address..address + text.len()].copy_from_slice(text);
        self.bytes[address + text.len()] = 0;
        Ok(address)
    }

    /// Gives a block back; false if `owner` has none at `address`.
    #[inline]
    pub fn free(&mut self, address: usize, owner: Owner) -> bool {
        self.heap.free(address, owner)
    }

    /// The size of the block at `address`, if `owner` has one there.
    pub fn block_size(&self, address: usize, owner: Owner) -> Option<usize> {
        self.heap.size_of(address, owner)
    }

    /// Gives the heap as much of its size as can be had now, so that memory never moves again.
    #[cfg(feature = "capi")]
    pub fn pin(&mut self) {
        self.grow(self.layout.heap() + (self.heap.limit() - self.layout.heap()) / GROWTH);
        self.heap.set_limit(self.bytes.len());
    }

    /// Growing moves memory, which is costly to whatever observes it: take plenty, if there is plenty.
    #[cold]
    fn grow(&mut self, needed: usize) -> bool {
        let plenty: usize = (needed - self.layout.heap()).saturating_mul(GROWTH - 1);
        let spares =
            std::iter::successors(Some(plenty), |&spare| (spare > LEAST_GROWTH).then_some(spare / 2));
        let (limit, mapped): (usize, usize) = (self.heap.limit(), self.bytes.len());
        // Under a limit, the heap takes to spare no more than it leaves for other uses, such as saving an image.
        let fits = |&size: &usize| {
            has_room_for(size.saturating_sub(mapped) + size.saturating_sub(needed) + LEFT_FOR_COMPILING)
        };
        spares
            .map(|spare| needed.saturating_add(spare).min(limit))
            .find(fits)
            .is_some_and(|size| self.map(size))
    }

    /// Lengthens memory to so many bytes.
    pub fn map(&mut self, size: usize) -> bool {
        self.changes = Changes::Everything;
        let marks: usize = self.watch.len().max(watch_length(self.layout, size));
        pages::grow(&mut self.watch, marks).is_ok()
            && self.heap.extend(size).is_ok()
            && pages::grow(&mut self.bytes, size).is_ok()
    }
}
