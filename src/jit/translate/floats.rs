//! The instructions of the float stack.

use super::translator::Translator;
use crate::jit::ir::{Binary, Class, Helper, Inst, MACHINE_FLOATS, Test, Value, Value::Const};
use crate::vm::float::compute;
use crate::vm::instruction::Op;
use crate::vm::stack::Stack::{Data, Float};

impl Translator<'_> {
    /// False, with nothing changed, if the interpreter must do it.
    pub fn float_operation(&mut self, op: Op) -> bool {
        let is_one_cell: bool = self.has_wide_cells();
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
                let (first, second): (Value, Value) = (self.peek(from, count as i32 - 1), self.peek(from, 0));
                let result: Value = self.computed(op, first, second);
                self.shift(from, -(count as i32));
                self.push(to, result);
            }
        }
        true
    }

    fn computed(&mut self, op: Op, first: Value, second: Value) -> Value {
        match (op, first, second) {
            (Op::ToInt, Const(bits), _) => self.wrap(Const(compute(op, bits, bits))),
            (_, Const(first), Const(second)) => Const(compute(op, first, second)),
            (Op::FLess, ..) => self.compare(Test::FloatLess, first, second),
            (Op::FAtMost, ..) => self.compare(Test::FloatAtMost, first, second),
            (Op::FEqual, ..) => self.compare(Test::FloatEqual, first, second),
            (Op::ToInt, ..) => {
                let whole: Value = self.define(Class::Integer, |var| Inst::Float(var, op, first, second));
                self.check(whole, i64::MIN + 1, i64::MAX - 1);
                self.wrap(whole)
            }
            _ if MACHINE_FLOATS.contains(&op) => {
                self.define(Class::Float, |var| Inst::Float(var, op, first, second))
            }
            _ => {
                let operands = [Some(Const(op as i64)), Some(first), Some(second), None, None];
                self.define(Class::Integer, |var| Inst::CallHost(var, Helper::Compute, operands))
            }
        }
    }
}
