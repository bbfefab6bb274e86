//! Checked reads and writes. Writes go through the write barrier, which invalidates any decoded instructions,
//! native code and index entries that were derived from the old bytes.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::barrier::watch;
use super::fast::decoded::{Decoded, WINDOW};
use super::layout::{GUARD, MEM, Variable, WIDEST_CELL};
use super::state::Vm;
use crate::diagnostic::error::{Error, Result};

/// Swaps eight bytes. As an integer they stay in a register, whereas `swap_with_slice` would copy them
/// through the processor's stack.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
pub(super) fn exchange_word(own: &mut [u8; WIDEST_CELL], other: &mut [u8; WIDEST_CELL]) {
    let (a, b): (u64, u64) = (u64::from_ne_bytes(*own), u64::from_ne_bytes(*other));
    (*own, *other) = (b.to_ne_bytes(), a.to_ne_bytes());
}

impl Vm {
    /// Returns the range `address .. address + length`, or an error unless all of it is valid memory. If
    /// `length` is 0, any address is accepted.
    #[inline]
    pub fn range(&self, address: i64, length: i64) -> Result<Range<usize>> {
        let (start, size): (u64, u64) = (address as u64, self.bytes.len() as u64);
        if (GUARD as u64..=size).contains(&start) && length as u64 <= size - start {
            let range: Range<usize> = address as usize..(address + length) as usize;
            // The range may be passed to a system call, which would refuse uncommitted pages.
            #[cfg(windows)]
            crate::platform::pages::commit(&self.bytes[range.clone()]);
            Ok(range)
        } else if length == 0 {
            Ok(GUARD..GUARD)
        } else if (GUARD as u64..size).contains(&start) {
            Err(Error::invalid_range(address, length))
        } else {
            self.range_in_window(address, length)
        }
    }

    /// Works like `range`, but also rejects addresses below `mem`, where the machine keeps its stacks and
    /// system variables.
    pub fn program_range(&self, address: i64, length: i64) -> Result<Range<usize>> {
        Some(self.range(address, length)?)
            .filter(|range| range.start >= MEM)
            .ok_or_else(|| Error::invalid_address(address))
    }

    #[inline]
    pub fn read(&self, address: i64, length: i64) -> Result<&[u8]> {
        match self.foreign_bytes(address, length) {
            Some(bytes) => Ok(bytes?),
            None => Ok(&self.bytes[self.range(address, length)?]),
        }
    }

    /// Reads a number of any width, which need not be aligned.
    #[inline]
    pub(super) fn read_value<T: Pod>(&self, address: i64) -> Result<T> {
        self.read(address, size_of::<T>() as i64).map(bytemuck::pod_read_unaligned)
    }

    /// Returns the 0-terminated string at `address`, without the 0.
    pub fn string(&self, address: i64) -> Result<&[u8]> {
        if let Some(permit) = self.permit_for(address) {
            return Ok(permit.string(address as usize));
        }
        let rest: &[u8] = &self.bytes[self.range(address, 1)?.start..];
        match memchr::memchr(0, rest) {
            Some(length) => Ok(&rest[..length]),
            None => Err(Error::invalid_address(self.bytes.len() as i64)),
        }
    }

    /// Returns bytes for the caller to overwrite, after applying the write barrier to them.
    #[inline]
    pub(super) fn modify(&mut self, address: i64, length: i64) -> Result<&mut [u8]> {
        if let Some(bytes) = self.foreign_bytes(address, length) {
            return bytes;
        }
        let range: Range<usize> = self.range(address, length)?;
        self.will_write(&range);
        Ok(&mut self.bytes[range])
    }

    /// Works like `modify`, and also charges the budget for the bytes.
    pub fn buffer(&mut self, address: i64, length: i64) -> Result<&mut [u8]> {
        self.meter.spend_on_bytes(self.read(address, length)?.len())?;
        self.modify(address, length)
    }

    pub fn write(&mut self, address: i64, bytes: &[u8]) -> Result<()> {
        self.modify(address, bytes.len() as i64)?.copy_from_slice(bytes);
        if let Some(shadow) = &mut self.shadow {
            shadow.note_written(address as usize, bytes.len());
        }
        Ok(())
    }

    /// Swaps `other` with whole cells at an address that is known to be valid. The two are often equal, and
    /// then nothing is written.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn exchange_bytes<const N: usize>(&mut self, address: usize, other: &mut [u8; N]) {
        const { assert!(N.is_multiple_of(WIDEST_CELL)) };
        let pairs = self.bytes[address..address + N].as_chunks().0.iter().zip(other.as_chunks().0);
        if pairs.fold(0, |differences: u64, (a, b)| {
            differences | (u64::from_ne_bytes(*a) ^ u64::from_ne_bytes(*b))
        }) == 0
        {
            return;
        }
        // N bytes touch fewer than N cells, so testing N marks at once covers them all.
        let marks: Option<&[u8; N]> = self.watch[address >> self.layout.shift()..].first_chunk();
        if marks.is_none_or(|marks| marks.iter().fold(0, |all, marks| all | marks) != 0) {
            self.will_write(&(address..address + N));
        }
        let own = self.bytes[address..address + N].as_chunks_mut().0.iter_mut();
        own.zip(other.as_chunks_mut().0).for_each(|(own, other)| exchange_word(own, other));
    }

    pub(super) fn fill(&mut self, address: i64, length: i64, byte: u8) -> Result<()> {
        if self.is_in_window(address) {
            return self.fill_window(address, length, byte);
        }
        self.buffer(address, length).map(|bytes| bytes.fill(byte))
    }

    pub fn copy(&mut self, from: i64, to: i64, length: i64) -> Result<()> {
        if let Some(permit) = self.permit_for(from.max(to)) {
            return self.copy_with_c(permit, from, to, length);
        } else if self.is_in_window(from) || self.is_in_window(to) {
            return self.copy_with_windows(from, to, length);
        }
        let source: Range<usize> = self.range(from, length)?;
        let target: Range<usize> = self.range(to, length)?;
        self.meter.spend_on_bytes(source.len())?;
        self.will_write(&target);
        self.bytes.copy_within(source, target.start);
        Ok(())
    }

    #[inline]
    pub fn fetch(&self, address: i64) -> Result<i64> {
        if self.permit_for(address).is_some() {
            return self.read_value(address);
        }
        Ok(self.load(self.range(address, self.layout.cell as i64)?.start))
    }

    #[inline]
    pub fn store(&mut self, address: i64, value: i64) -> Result<()> {
        if self.permit_for(address).is_some() {
            return self.write(address, &value.to_le_bytes());
        }
        let range: Range<usize> = self.range(address, self.layout.cell as i64)?;
        // An unaligned store touches at most two cells, so two marks cover it.
        if (self.marks(range.start) | self.marks(range.end - 1)) & watch::ANY != 0 {
            self.invalidate(&range);
        }
        self.put(range.start, value);
        Ok(())
    }

    /// Returns the cell at an address that is known to be valid.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn load(&self, address: usize) -> i64 {
        self.load_sized(address, self.layout.cell)
    }

    /// Works like `load`, for a value of 4 or 8 bytes.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub(super) fn load_sized(&self, address: usize, bytes: usize) -> i64 {
        if bytes == 8 {
            bytemuck::pod_read_unaligned(&self.bytes[address..address + 8])
        } else {
            bytemuck::pod_read_unaligned::<i32>(&self.bytes[address..address + 4]).into()
        }
    }

    /// Stores a cell, bypassing the write barrier. The address must be valid and never watched.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn put(&mut self, address: usize, value: i64) {
        self.put_sized(address, self.layout.cell, value);
    }

    /// Works like `put`, for a value of 4 or 8 bytes.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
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

    /// Returns all of memory, for code that scans it.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Returns the process address of the machine's memory. It is valid until memory grows.
    #[cfg(any(feature = "jit", feature = "capi"))]
    #[inline]
    pub fn host_address(&mut self) -> *mut u8 {
        self.bytes.as_mut_ptr()
    }

    /// Returns the barrier's marks for the cell that holds `address`.
    pub(super) fn marks(&self, address: usize) -> u8 {
        self.watch[address >> self.layout.shift()]
    }

    /// Returns true if the operand of the `lit` at cell `number` has been written since the `lit` first ran.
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

    /// Discards every decoded instruction that may depend on cell `number`.
    pub(super) fn undecode(&mut self, number: usize) {
        let table: &mut [Decoded] = bytemuck::cast_slice_mut(&mut self.decoded);
        table[number.saturating_sub(WINDOW - 1)..=number].fill(Decoded::zeroed());
    }

    /// Discards every decoded instruction that has inlined a word.
    pub(super) fn undecode_inliners(&mut self) {
        let table: &mut [Decoded] = bytemuck::cast_slice_mut(&mut self.decoded);
        self.inliners.drain(..).for_each(|number| table[number] = Decoded::zeroed());
    }

    /// Returns the indexes of the barrier's marks for the cells that `range` touches.
    #[inline]
    fn cells_of(&self, range: &Range<usize>) -> Range<usize> {
        range.start >> self.layout.shift()..(range.end + self.layout.cell - 1) >> self.layout.shift()
    }

    /// Returns true if the write barrier protects any cell that `range` touches.
    #[inline]
    pub fn is_watched(&self, range: &Range<usize>) -> bool {
        self.watch[self.cells_of(range)].iter().fold(0, |all, marks| all | marks) & watch::ANY != 0
    }

    #[inline]
    fn will_write(&mut self, range: &Range<usize>) {
        if self.is_watched(range) && !range.is_empty() {
            self.invalidate(range);
        }
    }

    /// Invalidates everything that was derived from the bytes in `range`, which are about to change.
    #[cold]
    fn invalidate(&mut self, range: &Range<usize>) {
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
                // If the overwritten cell was a `lit`, the next cell is no longer its operand.
                self.watch[index + 1] &= !watch::OPERAND;
            }
            if marks & watch::INLINED != 0 {
                self.undecode_inliners();
                self.watch[index] |= if marks & watch::OPERAND == 0 { watch::VARIABLE } else { 0 };
            }
            if marks & watch::OBSERVED != 0 {
                self.changes.add(number);
            }
        }
    }
}
