//! The instructions of the float stack.

use super::translator::Translator;
use crate::jit::ir::{Binary, Helper, Inst, MACHINE_FLOATS, Value, Value::Const};
use crate::vm::float::{FLOAT_BYTES, compute};
use crate::vm::instruction::Op;
use crate::vm::stack::Stack::{Data, Float};

impl Translator<'_> {
    /// False, with nothing changed, if the interpreter must do it.
    pub fn float_operation(&mut self, op: Op) -> bool {
        let is_one_cell: bool = self.vm.layout().cell == FLOAT_BYTES;
        let half = Const(u32::BITS.into());
        match op {
            Op::FDup => self.apply_to(Float, |_, [a]| [a, a]),
            Op::FDrop => self.shift(Float, -1),
            Op::FSwap => self.apply_to(Float, |_, [a, b]| [b, a]),
            Op::FOver => self.apply_to(Float, |_, [a, b]| [a, b, a]),
            Op::FRot => self.apply_to(Float, |_, [a, b, c]| [b, c, a]),
            Op::FFetch => return self.fetch_float(),
            Op::FStore => return self.store_float(),
            Op::FromBits => {
                let (high, low): (Value, Value) = (self.pop(Data), self.pop(Data));
                let mut bits: Value = self.unsigned(low);
                if !is_one_cell {
                    let high: Value = self.binary(Binary::ShiftLeft, high, half);
                    bits = self.binary(Binary::Or, bits, high);
                }
                self.push(Float, bits);
            }
            Op::ToBits => {
                let bits: Value = self.pop(Float);
                let high: Value =
                    if is_one_cell { Const(0) } else { self.binary(Binary::ShiftSigned, bits, half) };
                [self.wrap(bits), high].into_iter().for_each(|cell| self.push(Data, cell));
            }
            _ => {
                let Some((from, count, to)) = op.numeric_shape() else { return false };
                let second: Value = self.pop(from);
                let first: Value = if count == 2 { self.pop(from) } else { second };
                let result: Value = self.computed(op, first, second);
                let result: Value = if op == Op::ToInt { self.wrap(result) } else { result };
                self.push(to, result);
            }
        }
        true
    }

    fn computed(&mut self, op: Op, first: Value, second: Value) -> Value {
        match (first, second) {
            (Const(first), Const(second)) => Const(compute(op, first, second)),
            _ if MACHINE_FLOATS.contains(&op) => self.define(|var| Inst::Float(var, op, first, second)),
            _ => {
                self.define(|var| Inst::CallHost(var, Helper::Compute, vec![Const(op as i64), first, second]))
            }
        }
    }
}
