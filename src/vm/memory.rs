//! Checked reads and writes, and undoing what was derived from the bytes that a write changes.

use std::ops::Range;

use bytemuck::Zeroable;

use super::barrier::watch;
use super::fast::decoded::{Decoded, WINDOW};
use super::layout::{GUARD, MEM, Variable, WIDEST_CELL};
use super::state::Vm;
use crate::diagnostic::error::{Error, Result};

/// Exchanges eight bytes. As an integer they stay in a register, where `swap_with_slice` would copy them by way of the stack.
#[inline(always)]
pub(super) fn exchange_word(own: &mut [u8; WIDEST_CELL], other: &mut [u8; WIDEST_CELL]) {
    let (a, b): (u64, u64) = (u64::from_ne_bytes(*own), u64::from_ne_bytes(*other));
    (*own, *other) = (b.to_ne_bytes(), a.to_ne_bytes());
}

impl Vm {
    /// The bytes `address .. address + length`, if all of them exist. With a length of 0, any address will do.
    #[inline]
    pub fn range(&self, address: i64, length: i64) -> Result<Range<usize>> {
        let (start, size): (u64, u64) = (address as u64, self.bytes.len() as u64);
        if (GUARD as u64..=size).contains(&start) && length as u64 <= size - start {
            let range: Range<usize> = address as usize..(address + length) as usize;
            #[cfg(windows)]
            crate::platform::pages::commit(&self.bytes[range.clone()]);
            Ok(range)
        } else if length == 0 {
            Ok(GUARD..GUARD)
        } else if (GUARD as u64..size).contains(&start) {
            Err(Error::invalid_range(address, length))
        } else {
            Err(Error::invalid_address(address))
        }
    }

    /// The same for bytes that must lie in `mem` or the heap, and so are not the machine's own.
    pub fn program_range(&self, address: i64, length: i64) -> Result<Range<usize>> {
        Some(self.range(address, length)?)
            .filter(|range| range.start >= MEM)
            .ok_or_else(|| Error::invalid_address(address))
    }

    #[inline]
    pub fn read(&self, address: i64, length: i64) -> Result<&[u8]> {
        Ok(&self.bytes[self.range(address, length)?])
    }

    /// The bytes at `address`, up to a 0.
    pub fn string(&self, address: i64) -> Result<&[u8]> {
        let rest: &[u8] = &self.bytes[self.range(address, 1)?.start..];
        match memchr::memchr(0, rest) {
            Some(length) => Ok(&rest[..length]),
            None => Err(Error::invalid_address(self.bytes.len() as i64)),
        }
    }

    /// Bytes that the caller is about to change.
    #[inline]
    pub(super) fn modify(&mut self, address: i64, length: i64) -> Result<&mut [u8]> {
        let range: Range<usize> = self.range(address, length)?;
        self.will_write(&range);
        Ok(&mut self.bytes[range])
    }

    /// The same, for a word that is charged for them.
    pub fn buffer(&mut self, address: i64, length: i64) -> Result<&mut [u8]> {
        self.meter.spend_on_bytes(self.range(address, length)?.len())?;
        self.modify(address, length)
    }

    pub fn write(&mut self, address: i64, bytes: &[u8]) -> Result<()> {
        self.modify(address, bytes.len() as i64)?.copy_from_slice(bytes);
        Ok(())
    }

    /// Exchanges whole cells at an address that is known to be valid. Often they are equal, and nothing need be written.
    #[inline(always)]
    pub fn exchange_bytes<const N: usize>(&mut self, address: usize, other: &mut [u8; N]) {
        const { assert!(N.is_multiple_of(WIDEST_CELL)) };
        let pairs = self.bytes[address..address + N].as_chunks().0.iter().zip(other.as_chunks().0);
        if pairs.fold(0, |differences: u64, (a, b)| {
            differences | (u64::from_ne_bytes(*a) ^ u64::from_ne_bytes(*b))
        }) == 0
        {
            return;
        }
        // The marks of all the cells that N bytes can touch are among N marks, which are tested at once.
        let marks: Option<&[u8; N]> = self.watch[address >> self.layout.shift()..].first_chunk();
        if marks.is_none_or(|marks| marks.iter().fold(0, |all, marks| all | marks) != 0) {
            self.will_write(&(address..address + N));
        }
        let own = self.bytes[address..address + N].as_chunks_mut().0.iter_mut();
        own.zip(other.as_chunks_mut().0).for_each(|(own, other)| exchange_word(own, other));
    }

    pub fn copy(&mut self, from: i64, to: i64, length: i64) -> Result<()> {
        let source: Range<usize> = self.range(from, length)?;
        let target: Range<usize> = self.range(to, length)?;
        self.meter.spend_on_bytes(source.len())?;
        self.will_write(&target);
        self.bytes.copy_within(source, target.start);
        Ok(())
    }

    #[inline]
    pub fn fetch(&self, address: i64) -> Result<i64> {
        Ok(self.load(self.range(address, self.layout.cell as i64)?.start))
    }

    #[inline]
    pub fn store(&mut self, address: i64, value: i64) -> Result<()> {
        let range: Range<usize> = self.range(address, self.layout.cell as i64)?;
        // A cell touches at most two places in the watch map.
        if (self.marks(range.start) | self.marks(range.end - 1)) & watch::ANY != 0 {
            self.undo_derived(&range);
        }
        self.put(range.start, value);
        Ok(())
    }

    /// The cell at an address that is known to be valid.
    #[inline(always)]
    pub fn load(&self, address: usize) -> i64 {
        self.load_sized(address, self.layout.cell)
    }

    /// The same for 4 or 8 bytes.
    #[inline(always)]
    pub(super) fn load_sized(&self, address: usize, bytes: usize) -> i64 {
        if bytes == 8 {
            bytemuck::pod_read_unaligned(&self.bytes[address..address + 8])
        } else {
            bytemuck::pod_read_unaligned::<i32>(&self.bytes[address..address + 4]).into()
        }
    }

    /// Sets a cell that is known to be valid and never watched.
    #[inline(always)]
    pub fn put(&mut self, address: usize, value: i64) {
        self.put_sized(address, self.layout.cell, value);
    }

    /// The same for 4 or 8 bytes.
    #[inline(always)]
    pub(super) fn put_sized(&mut self, address: usize, bytes: usize, value: i64) {
        if bytes == 8 {
            self.bytes[address..address + 8].copy_from_slice(&value.to_le_bytes());
        } else {
            self.bytes[address..address + 4].copy_from_slice(&(value as i32).to_le_bytes());
        }
    }

    #[inline]
    pub fn get(&self, variable: Variable) -> i64 {
        self.load(variable.address())
    }

    #[inline]
    pub fn set(&mut self, variable: Variable, value: i64) {
        self.put(variable.address(), value);
    }

    /// All of memory, for scanning.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Where memory lies in the process, until it moves.
    #[cfg(any(feature = "jit", feature = "capi"))]
    #[inline]
    pub fn host_address(&mut self) -> *mut u8 {
        self.bytes.as_mut_ptr()
    }

    /// The marks on the cell that holds `address`.
    pub(super) fn marks(&self, address: usize) -> u8 {
        self.watch[address >> self.layout.shift()]
    }

    /// Whether the operand of the `lit` at cell `number` has been written since it first ran.
    pub fn has_variable_operand(&self, number: usize) -> bool {
        self.marks(self.layout.code_address(number)) & watch::VARIABLE != 0
    }

    pub(super) fn mark(&mut self, address: usize, marks: u8) {
        let index: usize = address >> self.layout.shift();
        self.watch[index] |= marks;
        self.watch[index - 1] |= watch::NEIGHBOUR;
        #[cfg(feature = "jit")]
        if self.unwatched.exclude(address) {
            self.changes = watch::Changes::Everything;
        }
    }

    /// Forgets every decoded instruction that may have been made from the cell `number`.
    pub(super) fn undecode(&mut self, number: usize) {
        let table: &mut [Decoded] = bytemuck::cast_slice_mut(&mut self.decoded);
        table[number.saturating_sub(WINDOW - 1)..=number].fill(Decoded::zeroed());
    }

    /// The places in the watch map of the cells that `range` touches.
    #[inline]
    fn cells_of(&self, range: &Range<usize>) -> Range<usize> {
        range.start >> self.layout.shift()..(range.end + self.layout.cell - 1) >> self.layout.shift()
    }

    /// Whether anything was derived from these bytes.
    #[inline]
    pub fn is_watched(&self, range: &Range<usize>) -> bool {
        self.watch[self.cells_of(range)].iter().fold(0, |all, marks| all | marks) & watch::ANY != 0
    }

    #[inline]
    fn will_write(&mut self, range: &Range<usize>) {
        if self.is_watched(range) && !range.is_empty() {
            self.undo_derived(range);
        }
    }

    #[cold]
    fn undo_derived(&mut self, range: &Range<usize>) {
        self.index.will_write(range, self.layout.entry_format());
        for index in self.cells_of(range) {
            let marks: u8 = self.watch[index] & watch::ANY & !watch::NAME;
            if marks == 0 {
                continue;
            }
            self.watch[index] &= !marks;
            let number: usize = index - (MEM >> self.layout.shift());
            if marks & watch::OPERAND != 0 {
                self.mark(self.layout.code_address(number - 1), watch::VARIABLE);
            }
            if marks & watch::DECODED != 0 {
                self.undecode(number);
                // If this was a `lit`, what follows is no longer its operand.
                self.watch[index + 1] &= !watch::OPERAND;
            }
            if marks & watch::OBSERVED != 0 {
                self.changes.add(number);
            }
        }
    }
}
