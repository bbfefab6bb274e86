//! For code outside the VM that works on its memory directly, and must hear when that changes.

use super::watch::{self, Changes};
use crate::vm::layout::GUARD;
use crate::vm::state::Vm;

impl Vm {
    /// Asks to hear of the next write to a code cell.
    pub fn observe(&mut self, number: usize) {
        self.mark(self.layout.code_address(number), watch::OBSERVED);
    }

    /// Notes that a cell is the operand of a `lit`, so that a write makes it a variable.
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

    pub fn has_native_entry(&self, number: usize) -> bool {
        self.marks(self.layout.code_address(number)) & watch::NATIVE_ENTRY != 0
    }

    /// Makes the fast loop stop before a code cell, or no longer. A write to the cell ends that too.
    pub fn set_native_entry(&mut self, number: usize, is_set: bool) {
        let address: usize = self.layout.code_address(number);
        if is_set {
            self.mark(address, watch::NATIVE_ENTRY);
        } else {
            self.watch[address >> self.layout.shift()] &= !watch::NATIVE_ENTRY;
        }
        self.undecode(number);
    }

    /// All of memory, for writing to bytes that are not watched.
    #[inline]
    pub fn unwatched_bytes(&mut self) -> &mut [u8] {
        &mut self.bytes
    }

    /// The memory below the lowest valid address, which the VM never uses.
    #[inline]
    pub fn reserved(&mut self) -> &mut [u64] {
        bytemuck::cast_slice_mut(&mut self.bytes[..GUARD])
    }

    /// Where the watch map lies in the process, until memory moves.
    pub fn watch_address(&self) -> *const u8 {
        self.watch.as_ptr()
    }
}
