//! Arithmetic and comparisons.

use super::Register;
use super::assembler::{Assembler, emit};
use super::guards::is_logical_immediate;
use crate::jit::ir::{Binary, Class, Condition, Sum, Value, Value::Const, Var};
use crate::jit::lower::flags::Flags;
use crate::jit::lower::state::Lowering;

impl Assembler {
    pub(super) fn sum(&mut self, to: u8, other: Option<u8>, (root, shift): (Register, u8), offset: i64) {
        let (root, shift): (u8, u32) = (root.number(), shift.into());
        match other {
            Some(other) => emit!(self ; add X(to), X(other), X(root), lsl shift),
            None if shift == 0 => return self.add_number(to, root, offset),
            None => emit!(self ; add X(to), xzr, X(root), lsl shift),
        }
        self.add_number(to, to, offset);
    }
}

impl Lowering<'_, '_> {
    pub(super) fn integer_result(&mut self, var: Var) -> u8 {
        self.is_refused |= self.class_of(var) != Class::Integer;
        self.result(var).number()
    }

    pub(in crate::jit::lower) fn add(&mut self, var: Var, other: Option<Var>, sum: Sum) {
        let other: Option<u8> = other.map(|other| self.integer(Value::Var(other)).number());
        let (index, to): (Option<(Register, u8)>, u8) = (self.index(sum), self.integer_result(var));
        match (other, index) {
            (_, Some(index)) => self.asm.sum(to, other, index, sum.offset),
            (Some(other), None) => self.asm.add_number(to, other, sum.offset),
            (None, None) => self.asm.set(to, sum.offset),
        }
    }

    pub(in crate::jit::lower) fn binary(&mut self, var: Var, op: Binary, a: Value, b: Value) {
        let (a, b): (Value, Value) = if op.commutes() && a.var().is_none() { (b, a) } else { (a, b) };
        let a: u8 = self.integer(a).number();
        match (op, b) {
            (Binary::ShiftLeft | Binary::ShiftRight | Binary::ShiftSigned, Const(count)) => {
                let (to, count): (u8, u32) = (self.integer_result(var), count as u32 % i64::BITS);
                match op {
                    Binary::ShiftLeft => emit!(self.asm ; orr X(to), xzr, X(a), lsl count),
                    Binary::ShiftRight => emit!(self.asm ; orr X(to), xzr, X(a), lsr count),
                    _ => emit!(self.asm ; orr X(to), xzr, X(a), asr count),
                }
            }
            (Binary::And | Binary::Or | Binary::Xor, Const(mask)) if is_logical_immediate(mask) => {
                let (to, mask): (u8, u64) = (self.integer_result(var), mask as u64);
                match op {
                    Binary::And => emit!(self.asm ; and XSP(to), X(a), mask),
                    Binary::Or => emit!(self.asm ; orr XSP(to), X(a), mask),
                    _ => emit!(self.asm ; eor XSP(to), X(a), mask),
                }
            }
            _ => {
                let (b, to): (u8, u8) = (self.integer(b).number(), self.integer_result(var));
                match op {
                    Binary::Sub => emit!(self.asm ; sub X(to), X(a), X(b)),
                    Binary::Mul => emit!(self.asm ; mul X(to), X(a), X(b)),
                    Binary::MulHigh => emit!(self.asm ; umulh X(to), X(a), X(b)),
                    Binary::MulHighSigned => emit!(self.asm ; smulh X(to), X(a), X(b)),

                    Binary::And => emit!(self.asm ; and X(to), X(a), X(b)),
                    Binary::Or => emit!(self.asm ; orr X(to), X(a), X(b)),
                    Binary::Xor => emit!(self.asm ; eor X(to), X(a), X(b)),
                    Binary::ShiftLeft => emit!(self.asm ; lslv X(to), X(a), X(b)),
                    Binary::ShiftRight => emit!(self.asm ; lsrv X(to), X(a), X(b)),
                    Binary::ShiftSigned => emit!(self.asm ; asrv X(to), X(a), X(b)),
                }
            }
        }
    }

    pub(in crate::jit::lower) fn divide(&mut self, results: [Var; 2], a: Value, b: Value) {
        let [a, b]: [u8; 2] = [a, b].map(|operand| self.integer(operand).number());
        emit!(self.asm ; sdiv x16, X(a), X(b));
        self.finish_division(results, a, b);
    }

    /// Computes the remainder from the quotient in x16, and moves both into their registers.
    fn finish_division(&mut self, [remainder, quotient]: [Var; 2], dividend: u8, divisor: u8) {
        let to: u8 = self.integer_result(remainder);
        emit!(self.asm ; msub X(to), x16, X(divisor), X(dividend));
        let to: u8 = self.integer_result(quotient);
        emit!(self.asm ; mov X(to), x16);
    }

    /// Divides a 128-bit number. The processor divides only 64 bits, so a dividend with a nonzero high half
    /// is divided one bit at a time.
    pub(in crate::jit::lower) fn divide_wide(&mut self, results: [Var; 2], operands: [Value; 3]) {
        let [low, high, by]: [u8; 3] = operands.map(|operand| self.integer(operand).number());
        emit!(self.asm ; udiv x16, X(low), X(by)
        ; cbz X(high), >done
        ; mov x16, X(low)
        ; mov x15, X(high)
        ; movz x17, 64
        ; next_bit:
        ; adds x16, x16, x16
        ; adcs x15, x15, x15
        ; b.hs >fits
        ; cmp x15, X(by)
        ; b.lo >counted
        ; fits:
        ; sub x15, x15, X(by)
        ; add x16, x16, 1
        ; counted:
        ; sub x17, x17, 1
        ; cbnz x17, <next_bit
        ; done:
        );
        self.finish_division(results, low, by);
    }

    pub(in crate::jit::lower) fn narrow(&mut self, var: Var, value: Value) {
        let (from, to): (u8, u8) = (self.integer(value).number(), self.integer_result(var));
        emit!(self.asm ; sxtw X(to), W(from));
    }

    pub(in crate::jit::lower) fn test_mask(&mut self, a: Value, b: Value) {
        let bits: u8 = self.integer(a).number();
        if let Const(mask) = b {
            self.asm.test_bits(bits, mask);
        } else {
            let mask: u8 = self.integer(b).number();
            emit!(self.asm ; tst X(bits), X(mask));
        }
    }

    pub(in crate::jit::lower) fn compare_with_variable(&mut self, a: Register, b: Value) {
        let b: Register = self.integer(b);
        emit!(self.asm ; cmp X(a.number()), X(b.number()));
    }

    pub(in crate::jit::lower) fn flag(&mut self, var: Var, condition: Condition) {
        let (holds, to): (Flags, u8) = (self.test(condition), self.integer_result(var));
        self.asm.set_if(holds, to);
    }

    pub(in crate::jit::lower) fn select(&mut self, var: Var, condition: Condition, yes: Value, no: Value) {
        let holds: Flags = self.test(condition);
        let [yes, no]: [u8; 2] = [yes, no].map(|value| self.integer(value).number());
        let to: u8 = self.integer_result(var);
        self.asm.choose(holds, to, yes, no);
    }
}
