//! Float arithmetic and comparisons. Given two NaNs, the processor returns the first, as the interpreter
//! does. So the operands of arithmetic are never swapped.

use super::assembler::{Operand, emit};
use super::{FLOAT_SCRATCH, Register, SCRATCH};
use crate::jit::ir::{Class, Test, Value, Var};
use crate::jit::lower::flags::Flags;
use crate::jit::lower::state::Lowering;
use crate::vm::float::SIGN;
use crate::vm::instruction::Op;

impl Lowering<'_, '_> {
    pub(in crate::jit::lower) fn float(&mut self, var: Var, op: Op, a: Value, b: Value) {
        self.is_refused |=
            (self.class_of(var) == Class::Integer) != matches!(op, Op::ToInt | Op::SingleStore);
        match op {
            Op::FromInt => {
                let (from, to): (Operand, u8) = (self.operand(a, Class::Integer), self.result(var).number());
                // The conversion preserves the upper half of the register. Clearing the register first avoids
                // a false dependency on its last writer.
                emit!(self.asm, xorps_a, to, to);
                emit!(self.asm, cvtsi2sdq_a, to, from);
            }
            Op::ToInt => {
                let (from, to): (Operand, u8) = (self.operand(a, Class::Float), self.result(var).number());
                emit!(self.asm, cvttsd2si_aq, to, from);
            }
            Op::SingleFetch => {
                let (from, to): (Register, Register) = (self.integer(a), self.result(var));
                self.asm.load(to, Operand::Register(from));
                emit!(self.asm, cvtss2sd_a, to.number(), to.number());
            }
            Op::SingleStore => {
                let (from, to): (Operand, Register) = (self.operand(a, Class::Float), self.result(var));
                self.asm.load(FLOAT_SCRATCH, from);
                emit!(self.asm, cvtsd2ss_a, FLOAT_SCRATCH.number(), FLOAT_SCRATCH.number());
                self.asm.load(to, Operand::Register(FLOAT_SCRATCH));
            }
            Op::FRound | Op::FFloor | Op::FTrunc => {
                const NEAREST: u8 = 0;
                const DOWN: u8 = 1;
                const TOWARD_ZERO: u8 = 3;
                let mode: u8 = match op {
                    Op::FRound => NEAREST,
                    Op::FFloor => DOWN,
                    _ => TOWARD_ZERO,
                };
                let to: u8 = self.result_from(var, a).number();
                emit!(self.asm, roundsd_rmi, to, to, mode);
            }
            Op::FSqrt => {
                let to: u8 = self.result_from(var, a).number();
                emit!(self.asm, sqrtsd_a, to, to);
            }
            Op::FNegate | Op::FAbs => {
                let (to, mask): (u8, u8) = (self.result_from(var, a).number(), FLOAT_SCRATCH.number());
                self.asm.load_number(FLOAT_SCRATCH, if op == Op::FAbs { !SIGN } else { SIGN });
                if op == Op::FAbs {
                    emit!(self.asm, andps_a, to, mask)
                } else {
                    emit!(self.asm, xorps_a, to, mask)
                }
            }
            _ => {
                let by: Operand = self.operand(b, Class::Float);
                let to: u8 = self.result_from(var, a).number();
                match op {
                    Op::FAdd => emit!(self.asm, addsd_a, to, by),
                    Op::FSub => emit!(self.asm, subsd_a, to, by),
                    Op::FMul => emit!(self.asm, mulsd_a, to, by),
                    _ => emit!(self.asm, divsd_a, to, by),
                }
            }
        }
    }

    /// Compares two floats. A NaN sets the flags as for "below", so the operands are swapped and tested for
    /// "above", which fails for a NaN.
    pub(in crate::jit::lower) fn test_floats(&mut self, test: Test, a: Value, b: Value) -> Flags {
        let (a, b): (Operand, Register) = (self.operand(a, Class::Float), self.register(b, Class::Float));
        if test != Test::FloatEqual {
            emit!(self.asm, ucomisd_a, b.number(), a);
            return if test == Test::FloatLess { Flags::Above } else { Flags::NotBelow };
        }
        const EQUAL: u8 = 0;
        self.asm.load(FLOAT_SCRATCH, Operand::Register(b));
        emit!(self.asm, cmpsd_a, FLOAT_SCRATCH.number(), a, EQUAL);
        self.asm.load(SCRATCH, Operand::Register(FLOAT_SCRATCH));
        emit!(self.asm, testq_mr, SCRATCH.0, SCRATCH.0);
        Flags::NotEqual
    }
}
