//! The instruction sequences for guards.

use super::assembler::{Address, Assembler, Input, Operand, emit};
use super::operands::field;
use super::{COUNTDOWN, RSP, Register, SCRATCH};
use crate::jit::context::{STACK_LIMIT, WATCH};

impl Assembler {
    pub fn compare_with_number(&mut self, register: Register, number: i64) {
        match self.number(number) {
            Input::Immediate(0) => emit!(self, testq_mr, register.0, register.0),
            number => self.compare(register, number),
        }
    }

    pub fn compare_with_field(&mut self, register: Register, number: usize) {
        self.compare(register, field(number));
    }

    pub fn compare_stack_with_limit(&mut self) {
        self.compare_with_field(RSP, STACK_LIMIT);
    }

    /// Subtracts `steps` from the countdown to the next poll. The flags say `Less` when it has run out.
    pub fn count_down(&mut self, steps: i32) {
        self.subtract(COUNTDOWN, steps);
    }

    pub fn sum_in_scratch(&mut self, root: Register, shift: u8, offset: i64) {
        if let (0, Ok(offset)) = (shift, i32::try_from(offset)) {
            return emit!(self, leaq_rm, SCRATCH.0, Address::Based(root, None, offset));
        }
        self.load_number(SCRATCH, offset);
        emit!(self, leaq_rm, SCRATCH.0, Address::Based(SCRATCH, Some((root, shift)), 0));
    }

    /// Puts `from`, shifted right by `shift`, into the scratch register.
    pub fn shift_into_scratch(&mut self, from: Register, shift: u8) {
        self.load(SCRATCH, Operand::Register(from));
        emit!(self, shrq_mi, SCRATCH.0, shift);
    }

    /// Adds the address of the barrier's marks to the scratch register.
    pub fn add_marks_address(&mut self) {
        self.add(SCRATCH, field(WATCH));
    }

    /// Tests the byte that the scratch register points at.
    pub fn test_marks(&mut self, marks: u8) {
        emit!(self, testb_mi, Operand::Memory(Address::Based(SCRATCH, None, 0)), marks);
    }

    pub fn test_low_bits(&mut self, register: Register, mask: u8) {
        emit!(self, testb_mi, register.0, mask);
    }
}
