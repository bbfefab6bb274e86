//! Windows: ranges of addresses that show the stacks in reverse.
//!
//! The stacks grow upward, but a program that uses `sp@` expects deeper cells at higher addresses. In a window,
//! slot `n` starts `n` slots below the window's origin. The windows lie outside memory, so the faster tiers
//! leave every access to `step`, and other accesses cost nothing more.

use std::ops::Range;

use super::stack::{SLOTS, Stack};
use super::state::Vm;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};

/// The origin of the first window. It is negative in both cell sizes, and so is no address of this process.
const FIRST_ORIGIN: i64 = -0x5A00_0000;
const SPACING: i64 = 1 << 24;

impl Stack {
    /// Returns the address of slot 0 in the stack's window. Saved images have these addresses in their code.
    pub const fn window(self) -> i64 {
        FIRST_ORIGIN - SPACING * self as i64
    }
}

impl Vm {
    /// Returns the memory that a window shows from `address` up to the end of that slot.
    fn rest_of_slot(&self, address: i64) -> Option<Range<usize>> {
        Stack::ALL.into_iter().find_map(|stack| {
            let size: usize = stack.slot_bytes(self.layout.cell);
            let to_last_byte: usize =
                (stack.window() + size as i64 - 1).checked_sub(address)?.try_into().ok()?;
            let (slot, left): (usize, usize) = (to_last_byte / size, to_last_byte % size + 1);
            let end: usize = stack.start() + (slot.min(SLOTS) + 1) * size;
            (slot < SLOTS).then_some(end - left..end)
        })
    }

    pub fn is_in_window(&self, address: i64) -> bool {
        address < 0 && self.rest_of_slot(address).is_some()
    }

    /// Returns the memory behind a range of addresses that is not in memory. Only a range within one slot of a
    /// window has any.
    #[cold]
    pub(super) fn range_in_window(&self, address: i64, length: i64) -> Result<Range<usize>> {
        let rest: Range<usize> = self.rest_of_slot(address).ok_or_else(|| Error::invalid_address(address))?;
        if length as u64 > rest.len() as u64 {
            let error = Error::new(
                code::INVALID_ADDRESS,
                "invalid address: the range spans several cells of a stack",
            );
            return Err(error.with_hint("copy the cells to a buffer with `move` first".into()));
        }
        Ok(rest.start..rest.start + length as usize)
    }

    /// Splits a range of a window into the ranges of memory that hold its bytes.
    fn pieces(&self, address: i64, length: i64) -> Result<Vec<Range<usize>>> {
        let (mut pieces, mut done): (Vec<Range<usize>>, u64) = (Vec::new(), 0);
        while done < length as u64 {
            let rest: Range<usize> = self
                .rest_of_slot(address + done as i64)
                .ok_or_else(|| Error::invalid_range(address, length))?;
            let taken: u64 = (length as u64 - done).min(rest.len() as u64);
            pieces.push(rest.start..rest.start + taken as usize);
            done += taken;
        }
        Ok(pieces)
    }

    /// Returns a copy of a range of memory or of a window.
    #[cold]
    pub fn gather(&mut self, address: i64, length: i64) -> Result<Vec<u8>> {
        let bytes: Vec<u8> = match self.is_in_window(address) {
            true => self
                .pieces(address, length)?
                .into_iter()
                .flat_map(|piece| &self.bytes[piece])
                .copied()
                .collect(),
            false => self.read(address, length)?.into(),
        };
        self.meter.spend_on_bytes(bytes.len()).map(|()| bytes)
    }

    /// Copies a range when the source or the target is in a window.
    #[cold]
    pub(super) fn copy_with_windows(&mut self, from: i64, to: i64, length: i64) -> Result<()> {
        if !self.is_in_window(to) {
            return self.gather(from, length).and_then(|bytes| self.write(to, &bytes));
        }
        // The target is checked first, because a window limits the length of the copy.
        let targets: Vec<Range<usize>> = self.pieces(to, length)?;
        let bytes: Vec<u8> = self.gather(from, length)?;
        let mut rest: &[u8] = &bytes;
        targets.into_iter().try_for_each(|target| {
            self.write(target.start as i64, rest.split_off(..target.len()).unwrap_or_default())
        })
    }

    #[cold]
    pub(super) fn fill_window(&mut self, address: i64, length: i64, byte: u8) -> Result<()> {
        let pieces: Vec<Range<usize>> = self.pieces(address, length)?;
        self.meter.spend_on_bytes(length as usize)?;
        pieces.into_iter().for_each(|piece| self.bytes[piece].fill(byte));
        Ok(())
    }
}
