//! Arithmetic that takes more than one IR instruction.

use super::path::Path;
use super::values::Values;
use crate::jit::ir::Value::Const;
use crate::jit::ir::{Binary, Class, Condition, Guard, Inst, Sum, Test, Value, Var};
use crate::vm::instruction::Op;

const SIGN_BIT: Value = Const(i64::BITS as i64 - 1);

/// Translates `lshift` or `rshift`. A count of the cell's width or more yields 0, whereas the IR's shifts use
/// only the low six bits of the count.
pub fn shifted(values: &mut Values, op: Op, value: Value, by: Value) -> Value {
    let shifted: Value = if op == Op::LShift {
        values.wrapping(Binary::ShiftLeft, value, by)
    } else {
        let unsigned: Value = values.unsigned(value);
        values.wrapping(Binary::ShiftRight, unsigned, by)
    };
    values.select(Condition::new(Test::Below, by, Const(values.layout().bits().into())), shifted, Const(0))
}

/// Defines the remainder and the quotient of a division by the processor.
fn hardware_division(values: &mut Values, inst: impl FnOnce([Var; 2]) -> Inst) -> [Value; 2] {
    let results: [Var; 2] = std::array::from_fn(|_| values.var(Class::Integer));
    values.emit(inst(results));
    results.map(Value::Var)
}

fn with_remainder(values: &mut Values, [dividend, divisor]: [Value; 2], quotient: Value) -> [Value; 2] {
    let product: Value = values.binary(Binary::Mul, quotient, divisor);
    [values.binary(Binary::Sub, dividend, product), quotient]
}

/// Returns the remainder and the quotient, rounded toward zero. A division that may fail is left to the
/// interpreter.
pub fn divided(path: &mut Path, operands @ [dividend, divisor]: [Value; 2]) -> [Value; 2] {
    match (dividend, divisor) {
        (Const(a), Const(b @ (..-1 | 1..))) => return [Const(a % b), Const(a / b)],
        // Flooring is quicker, and gives the same for a dividend that is not negative.
        (_, Const(1..)) if path.values.greatest(dividend).is_some() => return floored(path, operands),
        (_, Const(divisor @ 1..)) => {
            let quotient: Value = divided_by_constant(&mut path.values, dividend, divisor as u64);
            return with_remainder(&mut path.values, operands, quotient);
        }
        (_, Const(..-1)) => {}
        (_, Value::Var(divisor)) if path.speculates() => path.guard(Guard::Divisor(divisor)),
        _ => {
            // The least number is the only one that cannot be divided by -1.
            path.guard(Guard::Within(
                Sum::of(dividend),
                (-1 << (path.values.layout().bits() - 1)) + 1,
                i64::MAX,
            ));
            path.require(Condition::new(Test::Equal, divisor, Const(0)).negated());
        }
    }
    hardware_division(&mut path.values, |results| Inst::Divide(results, dividend, divisor))
}

/// Works like `divided`, but rounds toward negative infinity.
pub fn floored(path: &mut Path, operands @ [dividend, divisor]: [Value; 2]) -> [Value; 2] {
    let is_positive: bool = divisor.var().is_some() && path.speculates();
    let [remainder, quotient]: [Value; 2] = match divisor {
        Const(divisor @ 1..) => return floored_by_constant(&mut path.values, dividend, divisor as u64),
        _ if is_positive => {
            path.guard(Guard::Within(Sum::of(divisor), 1, i64::MAX));
            hardware_division(&mut path.values, |results| Inst::Divide(results, dividend, divisor))
        }
        _ => divided(path, operands),
    };
    // The quotient is one too high if the remainder's sign is opposite to the divisor's. Then `wrong` is negative.
    let values: &mut Values = &mut path.values;
    let wrong: Value = if is_positive {
        remainder
    } else {
        let negated: Value = values.binary(Binary::Sub, Const(0), remainder);
        values.select(Condition::new(Test::Less, divisor, Const(0)), negated, remainder)
    };
    let mask: Value = values.binary(Binary::ShiftSigned, wrong, SIGN_BIT);
    let correction: Value = values.binary(Binary::And, divisor, mask);
    [values.plus(remainder, correction), values.plus(quotient, mask)]
}

/// Returns the multiplier that divides a 63-bit number by `divisor`, and the bits that the divisor takes.
fn reciprocal(divisor: u64) -> (Value, i64) {
    let bits: i64 = divisor.next_power_of_two().ilog2().into();
    (Const(((1u128 << (63 + bits)) / u128::from(divisor) + 1) as i64), bits)
}

/// The floored quotient of a negative number is the inverse of the quotient of its inverse, which is not
/// negative.
fn floored_by_constant(values: &mut Values, dividend: Value, divisor: u64) -> [Value; 2] {
    let (reciprocal, bits): (Value, i64) = reciprocal(divisor);
    if divisor.is_power_of_two() {
        let remainder: Value = values.binary(Binary::And, dividend, Const(divisor as i64 - 1));
        return [remainder, values.binary(Binary::ShiftSigned, dividend, Const(bits))];
    }
    let sign: Value = match values.greatest(dividend) {
        Some(_) => Const(0),
        None => values.binary(Binary::ShiftSigned, dividend, SIGN_BIT),
    };
    let size: Value = values.binary(Binary::Xor, dividend, sign);
    let high: Value = values.binary(Binary::MulHigh, size, reciprocal);
    let scaled: Value = values.binary(Binary::ShiftRight, high, Const(bits - 1));
    let quotient: Value = values.binary(Binary::Xor, scaled, sign);
    with_remainder(values, [dividend, Const(divisor as i64)], quotient)
}

/// Divides a signed number by a positive constant, by multiplying by the reciprocal. See Granlund and
/// Montgomery, "Division by Invariant Integers using Multiplication".
fn divided_by_constant(values: &mut Values, dividend: Value, divisor: u64) -> Value {
    let (reciprocal, bits): (Value, i64) = reciprocal(divisor);
    let sign: Value = values.binary(Binary::ShiftSigned, dividend, SIGN_BIT);
    if bits == 0 {
        dividend
    } else if divisor.is_power_of_two() {
        let bias: Value =
            values.binary(Binary::ShiftRight, if bits == 1 { dividend } else { sign }, Const(64 - bits));
        let biased: Value = values.plus(dividend, bias);
        values.binary(Binary::ShiftSigned, biased, Const(bits))
    } else {
        let high: Value = values.binary(Binary::MulHighSigned, dividend, reciprocal);
        let product: Value = values.plus(high, dividend);
        let floored: Value = values.binary(Binary::ShiftSigned, product, Const(bits - 1));
        values.binary(Binary::Sub, floored, sign)
    }
}

/// Returns the low and high cells of an unsigned product.
pub fn multiplied_wide(values: &mut Values, factors: [Value; 2]) -> [Value; 2] {
    let [a, b] = factors.map(|factor| values.unsigned(factor));
    let low: Value = values.binary(Binary::Mul, a, b);
    let high: Value = match values.has_wide_cells() {
        true => values.binary(Binary::MulHigh, a, b),
        false => values.binary(Binary::ShiftSigned, low, Const(32)),
    };
    [values.wrap(low), high]
}

/// Divides an unsigned double-cell number, and returns the remainder and the quotient. A zero divisor, or a
/// quotient that does not fit a cell, is left to the interpreter.
pub fn divided_wide(path: &mut Path, cells: [Value; 3]) -> [Value; 2] {
    let [low, high, divisor] = cells.map(|cell| path.values.unsigned(cell));
    path.require(Condition::new(Test::Below, high, divisor));
    let operands: [Value; 3] = match (high, divisor) {
        // This case mostly comes from printing a number.
        (Const(0), Const(constant @ 2..)) => {
            let quotient: Value = divided_unsigned(&mut path.values, low, constant as u64);
            return with_remainder(&mut path.values, [low, divisor], quotient).map(|it| path.values.wrap(it));
        }
        _ if path.values.has_wide_cells() => [low, high, divisor],
        _ => {
            let high: Value = path.values.binary(Binary::ShiftLeft, high, Const(32));
            let whole: Value = path.values.binary(Binary::Or, high, low);
            // The guard on the high half implies a nonzero divisor, but the verifier cannot deduce that.
            path.require(Condition::new(Test::Below, Const(0), divisor));
            [whole, Const(0), divisor]
        }
    };
    hardware_division(&mut path.values, |results| Inst::DivideWide(results, operands))
        .map(|it| path.values.wrap(it))
}

/// Divides an unsigned number by a constant, by the unsigned form of the method in `divided_by_constant`.
fn divided_unsigned(values: &mut Values, dividend: Value, divisor: u64) -> Value {
    let bits: i64 = divisor.next_power_of_two().ilog2().into();
    let excess: u128 = (1 << bits) - u128::from(divisor);
    let reciprocal = Const(((excess << 64) / u128::from(divisor) + 1) as i64);
    let high: Value = values.binary(Binary::MulHigh, dividend, reciprocal);
    let rest: Value = values.binary(Binary::Sub, dividend, high);
    let half: Value = values.binary(Binary::ShiftRight, rest, Const(1));
    let product: Value = values.plus(high, half);
    values.binary(Binary::ShiftRight, product, Const(bits - 1))
}

/// Returns the flag that ends a `+loop`: whether adding `amount` moves the index across the boundary between
/// `limit - 1` and `limit`. `before` is the old index minus the limit.
pub fn crosses_limit(values: &mut Values, before: Value, amount: Value) -> Value {
    match amount {
        Const(step @ 0..) => {
            let after: Value = values.wrapping_add(before, Const(step));
            values.compare(Test::Below, after, amount)
        }
        Const(step) if step > i32::MIN.into() => values.compare(Test::Below, before, Const(-step)),
        _ => {
            let after: Value = values.wrapping_add(before, amount);
            // The boundary is crossed if the difference changes sign, and the step's sign is opposite to the
            // old difference's. The second test rules out a change of sign caused by overflow.
            let [changed, toward] = [after, amount].map(|other| values.binary(Binary::Xor, before, other));
            let both: Value = values.binary(Binary::And, changed, toward);
            values.compare(Test::Less, both, Const(0))
        }
    }
}
