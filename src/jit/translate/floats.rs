//! The instructions of the float stack.

use super::path::Path;

use crate::jit::context::direct_number;
use crate::jit::ir::{Binary, Class, Inst, Test, Value, Value::Const, is_machine_float};
use crate::vm::float::compute;
use crate::vm::instruction::Op;
use crate::vm::stack::Stack::{Data, Float};

const HALF: Value = Const(u32::BITS as i64);

pub fn from_bits(path: &mut Path) {
    let (high, low): (Value, Value) = (path.pop(Data), path.pop(Data));
    let mut bits: Value = path.values.unsigned(low);
    if !path.values.has_wide_cells() {
        let high: Value = path.values.binary(Binary::ShiftLeft, high, HALF);
        bits = path.values.binary(Binary::Or, bits, high);
    }
    path.push(Float, bits);
}

pub fn to_bits(path: &mut Path) {
    let bits: Value = path.pop(Float);
    let high: Value = if path.values.has_wide_cells() {
        Const(0)
    } else {
        path.values.binary(Binary::ShiftSigned, bits, HALF)
    };
    [path.values.wrap(bits), high].into_iter().for_each(|cell| path.push(Data, cell));
}

/// Translates a `Numeric` instruction. Returns false, with nothing changed, for any other instruction.
pub fn numeric(path: &mut Path, op: Op) -> bool {
    let Some((from, count, to)) = op.numeric_shape() else { return false };
    let (first, second): (Value, Value) = (path.peek(from, count as i32 - 1), path.peek(from, 0));
    let result: Value = computed(path, op, first, second);
    path.shift(from, -(count as i32));
    path.push(to, result);
    true
}

fn computed(path: &mut Path, op: Op, first: Value, second: Value) -> Value {
    match (op, first, second) {
        (Op::ToInt, Const(bits), _) => path.values.wrap(Const(compute(op, bits, bits))),
        (_, Const(first), Const(second)) => Const(compute(op, first, second)),
        (Op::FLess, ..) => path.values.compare(Test::FloatLess, first, second),
        (Op::FAtMost, ..) => path.values.compare(Test::FloatAtMost, first, second),
        (Op::FEqual, ..) => path.values.compare(Test::FloatEqual, first, second),
        (Op::ToInt, ..) => {
            let whole: Value = path.values.define(Class::Integer, |var| Inst::Float(var, op, first, second));
            // An out-of-range conversion yields one of the two extremes, so leave those to the interpreter.
            path.check(whole, i64::MIN + 1, i64::MAX - 1);
            path.values.wrap(whole)
        }
        _ if is_machine_float(op) => {
            path.values.define(Class::Float, |var| Inst::Float(var, op, first, second))
        }
        _ => {
            let (number, operands) =
                (direct_number(op).unwrap_or(usize::MAX), [Some(first), Some(second), None, None]);
            path.values.define(Class::Integer, |var| Inst::CallHost(var, number, operands))
        }
    }
}
