//! Arithmetic and comparisons.

use super::assembler::{Address, Input, NO_TRAP, Operand, emit};
use super::{RAX, RCX, RDX, Register, SCRATCH};
use crate::jit::ir::{Binary, Class, Condition, Sum, Value, Value::Const, Var};
use crate::jit::lower::flags::Flags;
use crate::jit::lower::locations::{Move, MoveSource, Storage};
use crate::jit::lower::state::Lowering;

impl Lowering<'_, '_> {
    pub(in crate::jit::lower) fn add(&mut self, var: Var, other: Option<Var>, sum: Sum) {
        let address: Address = match (other, sum.root) {
            (Some(base), _) => {
                let base: Register = self.integer(Value::Var(base));
                self.address(base, sum)
            }
            (None, Some(root)) if sum.shift <= 1 => {
                let base: Register = self.integer(Value::Var(root));
                self.address(base, Sum { root: (sum.shift == 1).then_some(root), shift: 0, ..sum })
            }
            (None, root) => {
                let to: Register = self.result_from(var, root.map_or(Const(0), Value::Var));
                emit!(self.asm, shlq_mi, to.0, sum.shift);
                return self.add_number(to, sum.offset);
            }
        };
        let to: Register = self.result(var);
        emit!(self.asm, leaq_rm, to.0, address);
    }

    pub(super) fn add_number(&mut self, to: Register, number: i64) {
        if number != 0 {
            let number: Input = self.asm.number(number);
            self.asm.add(to, number);
        }
    }

    pub(in crate::jit::lower) fn binary(&mut self, var: Var, op: Binary, a: Value, b: Value) {
        let is_swapped: bool = op.commutes() && (a.var().is_none() || (self.dies(b) && !self.dies(a)));
        let (a, b): (Value, Value) = if is_swapped { (b, a) } else { (a, b) };
        match (op, a, b) {
            (Binary::Sub, Const(0), _) => {
                let to: Register = self.result_from(var, b);
                emit!(self.asm, negq_m, to.0);
            }
            (Binary::Mul, Value::Var(root), Const(factor @ (3 | 5 | 9))) => {
                self.add(var, Some(root), Sum { root: Some(root), shift: factor.ilog2() as u8, offset: 0 })
            }
            (Binary::Mul, _, Const(factor)) if let Ok(factor) = i32::try_from(factor) => {
                let (from, to): (Operand, Register) = (self.operand(a, Class::Integer), self.result(var));
                emit!(self.asm, imulq_rmi_sxl, to.0, from, factor);
            }
            (Binary::Mul, ..) => {
                let (by, to): (Operand, Register) =
                    (self.operand(b, Class::Integer), self.result_from(var, a));
                emit!(self.asm, imulq_rm, to.0, by);
            }
            (Binary::And, _, Const(mask @ (0xFF | 0xFFFF_FFFF))) => {
                let (from, to): (Operand, Register) = (self.operand(a, Class::Integer), self.result(var));
                if mask == 0xFF {
                    emit!(self.asm, movzbl_rm, to.0, from)
                } else {
                    emit!(self.asm, movl_rm, to.0, from)
                }
            }
            (Binary::Sub | Binary::And | Binary::Or | Binary::Xor, ..) => {
                let (by, to): (Input, Register) = (self.input(b), self.result_from(var, a));
                match op {
                    Binary::Sub => self.asm.subtract(to, by),
                    Binary::And => self.asm.and(to, by),
                    Binary::Or => self.asm.or(to, by),
                    _ => self.asm.xor(to, by),
                }
            }
            (Binary::MulHigh | Binary::MulHighSigned, ..) => {
                let by: Operand = self.prepare_wide(&[b], a);
                match op {
                    Binary::MulHigh => emit!(self.asm, mulq_m, RAX.0, RDX.0, by),
                    _ => emit!(self.asm, imulq_m, RAX.0, RDX.0, by),
                }
                self.result_in(var, RDX);
            }
            (Binary::ShiftLeft | Binary::ShiftRight | Binary::ShiftSigned, ..) => self.shift(var, op, a, b),
        }
    }

    pub(in crate::jit::lower) fn divide(&mut self, [remainder, quotient]: [Var; 2], a: Value, b: Value) {
        let by: Operand = self.prepare_wide(&[a], b);
        emit!(self.asm, cqto_zo, RDX.0, RAX.0);
        emit!(self.asm, idivq_m, RAX.0, RDX.0, by, NO_TRAP);
        self.result_in(remainder, RDX);
        self.assign(RAX, quotient);
    }

    pub(in crate::jit::lower) fn divide_wide(
        &mut self,
        [remainder, quotient]: [Var; 2],
        [low, high, by]: [Value; 3],
    ) {
        let by: Operand = self.prepare_wide(&[low, high], by);
        emit!(self.asm, divq_m, RAX.0, RDX.0, by, NO_TRAP);
        self.result_in(remainder, RDX);
        self.assign(RAX, quotient);
    }

    /// Prepares a wide multiplication or division: vacates rax and rdx, and moves `cells` into them. Returns
    /// `by` as an operand that is in neither register.
    fn prepare_wide(&mut self, cells: &[Value], by: Value) -> Operand {
        let mut by: Operand = self.operand(by, Class::Integer);
        if let Operand::Register(RAX | RDX) = by {
            let elsewhere: Register = self.temporary_but(RAX.bit() | RDX.bit());
            self.asm.load(elsewhere, by);
            by = Operand::Register(elsewhere);
        }
        let to_move =
            |(&cell, to): (&Value, Register)| Move { to: Storage::Register(to), from: self.source(cell) };
        let moves: Vec<Move> = cells.iter().zip([RAX, RDX]).map(to_move).collect();
        self.vacate(RAX.bit() | RDX.bit());
        self.make_moves(moves);
        by
    }

    fn temporary_but(&mut self, barred: u32) -> Register {
        self.pinned |= barred;
        self.temporary(Class::Integer, None)
    }

    fn shift(&mut self, var: Var, op: Binary, value: Value, count: Value) {
        if let Const(count) = count {
            let (to, count): (u8, u8) = (self.result_from(var, value).0, count as u8 % i64::BITS as u8);
            return match op {
                Binary::ShiftLeft => emit!(self.asm, shlq_mi, to, count),
                Binary::ShiftRight => emit!(self.asm, shrq_mi, to, count),
                _ => emit!(self.asm, sarq_mi, to, count),
            };
        }
        let count: Register = self.integer(count);
        self.pinned |= RCX.bit();
        let to: u8 = self.result_from(var, value).0;
        if count != RCX {
            self.vacate(RCX.bit());
            self.asm.load(RCX, Operand::Register(count));
        }
        match op {
            Binary::ShiftLeft => emit!(self.asm, shlq_mc, to, RCX.0),
            Binary::ShiftRight => emit!(self.asm, shrq_mc, to, RCX.0),
            _ => emit!(self.asm, sarq_mc, to, RCX.0),
        }
    }

    pub(in crate::jit::lower) fn narrow(&mut self, var: Var, value: Value) {
        let (from, to): (Operand, Register) = (self.operand(value, Class::Integer), self.result(var));
        emit!(self.asm, movslq_rm, to.0, from);
    }

    pub(in crate::jit::lower) fn test_mask(&mut self, a: Value, b: Value) {
        let (bits, mask): (u8, Input) = (self.integer(a).0, self.input(b));
        match mask {
            Input::Immediate(mask @ 0..256) => emit!(self.asm, testb_mi, bits, mask as u8),
            Input::Immediate(mask) => emit!(self.asm, testq_mi, bits, mask),
            Input::Operand(mask) => emit!(self.asm, testq_mr, mask, bits),
        }
    }

    pub(in crate::jit::lower) fn compare_with_variable(&mut self, a: Register, b: Value) {
        let b: Input = self.input(b);
        self.asm.compare(a, b);
    }

    pub(in crate::jit::lower) fn flag(&mut self, var: Var, condition: Condition) {
        let holds: Flags = self.test(condition);
        let to: Register = self.result(var);
        self.asm.set_if(holds, to);
        emit!(self.asm, movzbl_rm, to.0, to.0);
    }

    pub(in crate::jit::lower) fn select(&mut self, var: Var, condition: Condition, yes: Value, no: Value) {
        if (self.dies(yes) && !self.dies(no)) || (yes.var().is_none() && no.var().is_some() && !self.dies(no))
        {
            return self.select(var, condition.negated(), no, yes);
        }
        let holds: Flags = self.test(condition);
        let yes: Operand = match yes {
            Const(number) => {
                self.asm.transfer(Storage::Register(SCRATCH), MoveSource::Const(number));
                Operand::Register(SCRATCH)
            }
            Value::Var(_) => self.operand(yes, Class::Integer),
        };
        let to: Register = self.result_from(var, no);
        self.asm.move_if(holds, to, yes);
    }
}
