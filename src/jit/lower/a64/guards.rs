//! The instruction sequences for guards.

use dynasmrt::aarch64::encode_logical_immediate_64bit;

use super::assembler::{Assembler, IMMEDIATES, emit};
use super::calls::field;
use super::{Register, SCRATCH, TEMPORARY};
use crate::jit::context::{STACK_LIMIT, WATCH};

impl Assembler {
    pub fn compare_with_number(&mut self, register: Register, number: i64) {
        let (register, size): (u8, u32) = (register.number(), number.unsigned_abs() as u32);
        if (0..IMMEDIATES).contains(&number) {
            emit!(self ; cmp XSP(register), size);
        } else if (1 - IMMEDIATES..0).contains(&number) {
            emit!(self ; cmn XSP(register), size);
        } else {
            self.set(TEMPORARY, number);
            emit!(self ; cmp X(register), x17);
        }
    }

    pub fn compare_with_field(&mut self, register: Register, number: usize) {
        emit!(self ; ldr x17, [x28, field(number)] ; cmp X(register.number()), x17);
    }

    pub fn compare_stack_with_limit(&mut self) {
        emit!(self ; ldr x17, [x28, field(STACK_LIMIT)] ; mov x15, sp ; cmp x15, x17);
    }

    /// Subtracts `steps` from the countdown to the next poll. The flags say `Less` when it has run out.
    pub fn count_down(&mut self, steps: i32) {
        if (0..IMMEDIATES).contains(&steps.into()) {
            return emit!(self ; subs x27, x27, steps as u32);
        }
        self.set(TEMPORARY, steps.into());
        emit!(self ; subs x27, x27, x17);
    }

    pub fn sum_in_scratch(&mut self, root: Register, shift: u8, offset: i64) {
        self.sum(SCRATCH.number(), None, (root, shift), offset);
    }

    /// Puts `from`, shifted right by `shift`, into the scratch register.
    pub fn shift_into_scratch(&mut self, from: Register, shift: u8) {
        emit!(self ; lsr X(SCRATCH.number()), X(from.number()), u32::from(shift));
    }

    /// Adds the address of the barrier's marks to the scratch register.
    pub fn add_marks_address(&mut self) {
        emit!(self ; ldr x17, [x28, field(WATCH)] ; add X(SCRATCH.number()), X(SCRATCH.number()), x17);
    }

    /// Tests the byte that the scratch register points at.
    pub fn test_marks(&mut self, marks: u8) {
        emit!(self ; ldrb w15, [XSP(SCRATCH.number())]);
        self.test_bits(15, marks.into());
    }

    pub fn test_low_bits(&mut self, register: Register, mask: u8) {
        self.test_bits(register.number(), mask.into());
    }

    pub(super) fn test_bits(&mut self, register: u8, mask: i64) {
        if is_logical_immediate(mask) {
            return emit!(self ; tst X(register), mask as u64);
        }
        self.set(TEMPORARY, mask);
        emit!(self ; tst X(register), x17);
    }
}

/// Returns true if `number` can be encoded as the immediate operand of a logical instruction.
pub fn is_logical_immediate(number: i64) -> bool {
    !matches!(number, 0 | -1) && encode_logical_immediate_64bit(number as u64).is_some()
}
