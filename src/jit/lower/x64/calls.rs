//! The instruction sequences for calls.

use super::assembler::{Address, Assembler, Label, Operand, emit};
use super::operands::field;
use super::{RCX, RSP, Register, SCRATCH};
use crate::jit::arena::{Patch, SAVED_STACK};
use crate::jit::context::{INTERPRETER_STUB, TABLE};

/// The stack alignment, in bytes, that a call into Rust requires.
pub const STACK_ALIGNMENT: i32 = 16;

/// Returns the patch that redirects the call ending at `site` to `target`.
pub fn patch_call(site: usize, target: usize) -> Patch {
    Patch { place: site - size_of::<i32>(), bytes: (target.wrapping_sub(site) as i32).to_le_bytes() }
}

impl Assembler {
    /// Sets a register to 0. This may change the flags.
    pub fn clear(&mut self, register: Register) {
        emit!(self, xorl_rm, register.0, register.0);
    }

    pub fn load_field(&mut self, to: Register, number: usize) {
        self.load(to, Operand::Memory(field(number)));
    }

    /// Calls the word named in the arguments through the code table, or with `is_tail` jumps to it.
    pub fn transfer_by_table(&mut self, is_tail: bool) {
        self.load(SCRATCH, Operand::Memory(field(TABLE)));
        let entry = Address::Based(SCRATCH, Some((RCX, size_of::<u32>().ilog2() as u8)), 0);
        emit!(self, movl_rm, SCRATCH.0, Operand::Memory(entry));
        self.add(SCRATCH, field(INTERPRETER_STUB));
        if is_tail { emit!(self, jmpq_m, SCRATCH.0) } else { emit!(self, callq_m, SCRATCH.0) }
    }

    /// Jumps to the label at `index`, through a table of jumps.
    pub fn jump_by_table(&mut self, index: Register, labels: impl Iterator<Item = Label>) {
        const ENTRY_SHIFT: u8 = 3;
        let table: Label = self.label();
        emit!(self, leaq_rm, SCRATCH.0, Address::Label(table));
        emit!(self, leaq_rm, SCRATCH.0, Address::Based(SCRATCH, Some((index, ENTRY_SHIFT)), 0));
        emit!(self, jmpq_m, SCRATCH.0);
        self.align_to(1 << ENTRY_SHIFT);
        self.bind(table);
        for label in labels {
            self.jump(label);
            self.align_to(1 << ENTRY_SHIFT);
        }
    }

    /// Calls the helper whose address is in context field `function`.
    pub fn call_host(&mut self, function: usize) {
        // No helper called from here runs native code, so one slot is enough to save the stack pointer.
        self.store(Address::Arena(SAVED_STACK), RSP);
        self.and(RSP, -STACK_ALIGNMENT);
        emit!(self, callq_m, Operand::Memory(field(function)));
        self.load(RSP, Operand::Memory(Address::Arena(SAVED_STACK)));
    }
}
