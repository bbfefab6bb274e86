//! C's memory, and the translation of addresses between the machine and C.
//!
//! A machine's address is an offset, and goes to C as a pointer. C's own pointers lie far above any offset, so
//! they need no translation. They become valid addresses once the program has loaded a library.

use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::platform::c::Permit;
use crate::vm::barrier::watch::{self, Changes};
use crate::vm::encoding::LIT;
use crate::vm::heap::blocks::Owner;
use crate::vm::layout::{CODE_END, GUARD, LAST, MEM};
use crate::vm::state::Vm;

/// The largest machine ends below this address, and Linux maps a process above it, even with the 39-bit addresses
/// of a small aarch64 system. Lower addresses outside the machine stay errors.
pub const FOREIGN_START: i64 = 1 << 37;

impl Vm {
    /// Makes C's memory reachable. C keeps pointers, so the machine's memory never moves afterwards.
    pub fn open_to_c(&mut self, permit: Permit) {
        if self.foreign.permit.replace(permit).is_none() {
            self.pin();
        }
        self.changes = Changes::Everything;
    }

    /// Returns the pointer to the machine's memory, if the program has loaded C.
    #[cfg(feature = "jit")]
    pub fn base_in_c(&self) -> Option<i64> {
        self.foreign.permit.map(|_| self.bytes.as_ptr() as i64)
    }

    /// Returns the permit to use `address` as a pointer, if the address may be one of C's.
    #[inline]
    pub fn permit_for(&self, address: i64) -> Option<Permit> {
        self.foreign.permit.filter(|_| address >= FOREIGN_START)
    }

    /// Returns a range of C's memory, or None if `address` is not one of C's.
    #[inline]
    pub(in crate::vm) fn foreign_bytes<'a>(&self, address: i64, length: i64) -> Option<Result<&'a mut [u8]>> {
        let permit: Permit = self.permit_for(address)?;
        Some(match length {
            0..FOREIGN_START => Ok(permit.bytes(address as usize, length as usize)),
            _ => Err(Error::invalid_range(address, length)),
        })
    }

    /// Frees a block of the program's, or one from C's `malloc`. Returns false if there is no such block.
    pub(in crate::vm) fn free_any(&mut self, address: i64) -> bool {
        match self.permit_for(address) {
            Some(permit) => {
                permit.free(address as usize);
                true
            }
            None => self.free(address.to_usize(), Owner::Program),
        }
    }

    /// Resizes a block of the program's, or one from C's `malloc`.
    pub(in crate::vm) fn resize_any(&mut self, old: i64, bytes: usize) -> Result<Option<usize>> {
        match self.permit_for(old) {
            Some(permit) => Ok(permit.resize(old as usize, bytes)),
            None => self.resize(old.to_usize(), bytes),
        }
    }

    /// Copies a range when the source or the target is in C's memory.
    #[cold]
    pub(in crate::vm) fn copy_with_c(
        &mut self,
        permit: Permit,
        from: i64,
        to: i64,
        length: i64,
    ) -> Result<()> {
        if self.is_in_window(from) || self.is_in_window(to) {
            return self.copy_with_windows(from, to, length);
        }
        let source: *const u8 = self.read(from, length)?.as_ptr();
        permit.copy(source, self.buffer(to, length)?.as_mut_ptr(), length as usize);
        Ok(())
    }

    fn is_own(&self, address: i64) -> bool {
        (GUARD as u64..=self.bytes.len() as u64).contains(&(address as u64))
    }

    /// Returns the pointer for an address in the machine, and any other value unchanged. This also prepares for C to
    /// write there without the write barrier.
    pub fn pointer_for(&mut self, mut address: i64) -> Result<i64> {
        if self.is_in_window(address) {
            address = self.range(address, 1)?.start as i64;
        }
        let (at, cell): (usize, usize) = (address as usize, self.layout.cell);
        // The family's `val` keeps its value in the operand of a `lit`, which must then never count as a constant.
        if (MEM + cell..self.layout.heap()).contains(&at) && !self.is_data(address) {
            self.modify(address, 1)?;
            if self.load(at - cell) == LIT {
                self.mark(at - cell, watch::VARIABLE);
            }
        }
        Ok(if self.is_own(address) { self.bytes.as_ptr() as i64 + address } else { address })
    }

    /// Returns true if `address` is known to lie between the code and the dictionary.
    fn is_data(&self, address: i64) -> bool {
        let code_end: i64 = self.get(CODE_END);
        code_end >= MEM as i64 && (code_end..self.get(LAST)).contains(&address)
    }

    /// Returns the address for a pointer into the machine, and any other value unchanged.
    pub fn address_for(&self, pointer: i64) -> Result<i64> {
        let offset: i64 = pointer.wrapping_sub(self.bytes.as_ptr() as i64);
        self.in_a_cell(if self.is_own(offset) { offset } else { pointer })
    }

    pub fn push_pointer(&mut self, pointer: i64) -> Result<()> {
        self.push(self.in_a_cell(pointer)?)
    }

    fn in_a_cell(&self, pointer: i64) -> Result<i64> {
        (self.layout.wrap(pointer) == pointer).then_some(pointer).ok_or_else(|| {
            Error::new(code::OUT_OF_RANGE, "result out of range: a pointer of C's needs 64-bit cells")
        })
    }
}
