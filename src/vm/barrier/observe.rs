//! The write barrier's interface for the native compiler, which accesses the VM's memory directly and must
//! learn when code changes.

use std::ops::Range;

use super::watch::{self, Changes};
use crate::vm::layout::GUARD;
use crate::vm::state::Vm;

impl Vm {
    /// Marks a code cell, so that the next write to it is reported by `take_changes`.
    pub fn observe(&mut self, number: usize) {
        self.mark(self.layout.code_address(number), watch::OBSERVED);
    }

    /// Marks a cell as the operand of a `lit`. If the cell is then written, the operand counts as a variable.
    pub fn observe_operand(&mut self, number: usize) {
        self.mark(self.layout.code_address(number), watch::OPERAND);
    }

    #[inline]
    pub fn has_changes(&self) -> bool {
        !matches!(self.changes, Changes::None)
    }

    pub fn take_changes(&mut self) -> Changes {
        std::mem::take(&mut self.changes)
    }

    /// Returns true if the fast loop has reached the code cell since the cell was last written.
    pub fn has_run(&self, number: usize) -> bool {
        self.marks(self.layout.code_address(number)) & (watch::DECODED | watch::INLINED) != 0
    }

    pub fn has_native_entry(&self, number: usize) -> bool {
        self.marks(self.layout.code_address(number)) & watch::NATIVE_ENTRY != 0
    }

    /// Sets or clears a native entry point, which makes the fast loop stop before this code cell. A write to
    /// the cell also clears the entry point.
    pub fn set_native_entry(&mut self, number: usize, is_set: bool) {
        let address: usize = self.layout.code_address(number);
        if is_set {
            self.mark(address, watch::NATIVE_ENTRY);
        } else {
            self.watch[address >> self.layout.shift()] &= !watch::NATIVE_ENTRY;
        }
        self.undecode(number);
    }

    /// Returns true if `range` lies where no cell is watched, which is much quicker to tell than `is_watched`.
    #[inline(always)]
    pub fn is_plain_data(&self, range: &Range<usize>) -> bool {
        self.unwatched.holds(range) || range.start >= self.layout.heap()
    }

    /// Returns all of memory. Writes through this slice bypass the barrier, so they must avoid watched cells.
    #[inline]
    pub fn unwatched_bytes(&mut self) -> &mut [u8] {
        &mut self.bytes
    }

    /// Returns the guard area below the lowest valid address. The VM itself never uses it.
    #[inline]
    pub fn reserved(&mut self) -> &mut [u64] {
        bytemuck::cast_slice_mut(&mut self.bytes[..GUARD])
    }

    /// Returns the process address of the barrier's marks. It is valid until memory grows.
    pub fn watch_address(&self) -> *const u8 {
        self.watch.as_ptr()
    }
}
