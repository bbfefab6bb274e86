//! Float arithmetic and comparisons.

use super::TEMPORARY;
use super::assembler::{Assembler, emit};
use crate::jit::ir::{Class, Test, Value, Var};
use crate::jit::lower::flags::Flags;
use crate::jit::lower::state::Lowering;
use crate::vm::float::{INVALID, QUIET};
use crate::vm::instruction::Op;

impl Assembler {
    /// Replaces a NaN in d0 with the NaN that the interpreter would produce from the operands `a` and `b`.
    /// The processor chooses among NaNs by a different rule.
    fn settle_nan(&mut self, a: u8, b: u8) {
        emit!(self ; fcmp d0, d0 ; b.vc >settled);
        self.set(TEMPORARY, INVALID);
        emit!(self
            ; fmov d0, x17
            ; fcmp D(b), D(b)
            ; fcsel d0, D(b), d0, vs
            ; fcmp D(a), D(a)
            ; fcsel d0, D(a), d0, vs
            ; fmov x17, d0
            ; orr x17, x17, QUIET as u64
            ; fmov d0, x17
            ; settled:
        );
    }
}

impl Lowering<'_, '_> {
    pub(in crate::jit::lower) fn float(&mut self, var: Var, op: Op, a: Value, b: Value) {
        self.is_refused |=
            (self.class_of(var) == Class::Integer) != matches!(op, Op::ToInt | Op::SingleStore);
        let a: u8 = self
            .register(
                a,
                if matches!(op, Op::FromInt | Op::SingleFetch) { Class::Integer } else { Class::Float },
            )
            .number();
        let is_binary: bool = matches!(op, Op::FAdd | Op::FSub | Op::FMul | Op::FDiv);
        let b: u8 = if is_binary { self.register(b, Class::Float).number() } else { a };
        let to: u8 = self.result(var).number();
        match op {
            Op::FromInt => return emit!(self.asm ; scvtf D(to), X(a)),
            Op::ToInt => return emit!(self.asm ; fcvtzs X(to), D(a)),
            Op::SingleFetch => return emit!(self.asm ; fmov s0, W(a) ; fcvt D(to), s0),
            Op::SingleStore => return emit!(self.asm ; fcvt s0, D(a) ; fmov W(to), s0),
            Op::FFloor => return emit!(self.asm ; frintm D(to), D(a)),
            Op::FRound => return emit!(self.asm ; frintn D(to), D(a)),
            Op::FTrunc => return emit!(self.asm ; frintz D(to), D(a)),
            Op::FNegate => return emit!(self.asm ; fneg D(to), D(a)),
            Op::FAbs => return emit!(self.asm ; fabs D(to), D(a)),
            Op::FSqrt => emit!(self.asm ; fsqrt d0, D(a)),
            Op::FAdd => emit!(self.asm ; fadd d0, D(a), D(b)),
            Op::FSub => emit!(self.asm ; fsub d0, D(a), D(b)),
            Op::FMul => emit!(self.asm ; fmul d0, D(a), D(b)),
            _ => emit!(self.asm ; fdiv d0, D(a), D(b)),
        }
        self.asm.settle_nan(a, b);
        emit!(self.asm ; fmov D(to), d0);
    }

    /// Compares two floats. A NaN sets the flags as for "above", so all three tests fail for it.
    pub(in crate::jit::lower) fn test_floats(&mut self, test: Test, a: Value, b: Value) -> Flags {
        let [a, b]: [u8; 2] = [a, b].map(|value| self.register(value, Class::Float).number());
        emit!(self.asm ; fcmp D(a), D(b));
        match test {
            Test::FloatLess => Flags::Below,
            Test::FloatAtMost => Flags::NotAbove,
            _ => Flags::Equal,
        }
    }
}
