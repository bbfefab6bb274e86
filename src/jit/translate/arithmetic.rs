//! The calculations that take more than one instruction of the SSA form.

use super::translator::Translator;
use crate::jit::ir::Value::Const;
use crate::jit::ir::{Binary, Class, Condition, Guard, Inst, Test, Value};
use crate::vm::instruction::Op;

const SIGN_BIT: Value = Const(i64::BITS as i64 - 1);

impl Translator<'_> {
    pub fn shifted(&mut self, op: Op, value: Value, by: Value) -> Value {
        let shifted: Value = if op == Op::LShift {
            self.wrapping(Binary::ShiftLeft, value, by)
        } else {
            let unsigned: Value = self.unsigned(value);
            self.wrapping(Binary::ShiftRight, unsigned, by)
        };
        self.select(Condition::new(Test::Below, by, Const(self.vm.layout().bits().into())), shifted, Const(0))
    }

    /// The remainder and the quotient. The divisors 0 and -1, which can fail, are left to the interpreter.
    pub fn divided(&mut self, [dividend, divisor]: [Value; 2]) -> [Value; 2] {
        let quotient: Value = match (dividend, divisor) {
            (Value::Var(_), Const(divisor @ 1..)) => self.divided_by_constant(dividend, divisor as u64),
            (_, Const(..-1 | 1..)) => self.binary(Binary::Div, dividend, divisor),
            _ => {
                self.guard(divisor.var().map_or(Guard::Never, Guard::Divisor));
                self.binary(Binary::Div, dividend, divisor)
            }
        };
        let product: Value = self.binary(Binary::Mul, quotient, divisor);
        [self.binary(Binary::Sub, dividend, product), quotient]
    }

    /// Multiplies by the reciprocal, as in Granlund and Montgomery's "Division by Invariant Integers
    /// using Multiplication".
    fn divided_by_constant(&mut self, dividend: Value, divisor: u64) -> Value {
        let bits: i64 = divisor.next_power_of_two().ilog2().into();
        let sign: Value = self.binary(Binary::ShiftSigned, dividend, SIGN_BIT);
        if bits == 0 {
            dividend
        } else if divisor.is_power_of_two() {
            let bias: Value =
                self.binary(Binary::ShiftRight, if bits == 1 { dividend } else { sign }, Const(64 - bits));
            let biased: Value = self.plus(dividend, bias);
            self.binary(Binary::ShiftSigned, biased, Const(bits))
        } else {
            let reciprocal = Const(((1u128 << (63 + bits)) / u128::from(divisor) + 1) as i64);
            let high: Value = self.binary(Binary::MulHighSigned, dividend, reciprocal);
            let product: Value = self.plus(high, dividend);
            let floored: Value = self.binary(Binary::ShiftSigned, product, Const(bits - 1));
            self.binary(Binary::Sub, floored, sign)
        }
    }

    pub fn multiplied_wide(&mut self, factors: [Value; 2]) -> [Value; 2] {
        let [a, b] = factors.map(|factor| self.unsigned(factor));
        let low: Value = self.binary(Binary::Mul, a, b);
        let high: Value = match self.has_wide_cells() {
            true => self.binary(Binary::MulHigh, a, b),
            false => self.binary(Binary::ShiftSigned, low, Const(32)),
        };
        [self.wrap(low), high]
    }

    pub fn divided_wide(&mut self, cells: [Value; 3]) -> [Value; 2] {
        let [low, high, divisor] = cells.map(|cell| self.unsigned(cell));
        self.require(Condition::new(Test::Below, high, divisor));
        let quotient: Value = match (high, divisor) {
            // A number that is being printed, most often.
            (Const(0), Const(divisor @ 2..)) => self.divided_unsigned(low, divisor as u64),
            _ if self.has_wide_cells() => {
                self.define(Class::Integer, |var| Inst::DivideWide(var, [low, high, divisor]))
            }
            _ => {
                let high: Value = self.binary(Binary::ShiftLeft, high, Const(32));
                let whole: Value = self.binary(Binary::Or, high, low);
                // This follows from the test of the high half, but the verifier does not see that.
                self.require(Condition::new(Test::Below, Const(0), divisor));
                self.define(Class::Integer, |var| Inst::DivideWide(var, [whole, Const(0), divisor]))
            }
        };
        let product: Value = self.binary(Binary::Mul, quotient, divisor);
        [self.wrapping(Binary::Sub, low, product), self.wrap(quotient)]
    }

    /// By the reciprocal, from the same paper.
    fn divided_unsigned(&mut self, dividend: Value, divisor: u64) -> Value {
        let bits: i64 = divisor.next_power_of_two().ilog2().into();
        let excess: u128 = (1 << bits) - u128::from(divisor);
        let reciprocal = Const(((excess << 64) / u128::from(divisor) + 1) as i64);
        let high: Value = self.binary(Binary::MulHigh, dividend, reciprocal);
        let rest: Value = self.binary(Binary::Sub, dividend, high);
        let half: Value = self.binary(Binary::ShiftRight, rest, Const(1));
        let product: Value = self.plus(high, half);
        self.binary(Binary::ShiftRight, product, Const(bits - 1))
    }

    /// Whether a loop's index, which was `before` above its limit, crosses the limit by moving `amount`.
    pub fn crosses_limit(&mut self, before: Value, amount: Value) -> Value {
        match amount {
            Const(step @ 0..) => {
                let after: Value = self.wrapping_add(before, Const(step));
                self.compare(Test::Below, after, amount)
            }
            Const(step) if step > i32::MIN.into() => self.compare(Test::Below, before, Const(-step)),
            _ => {
                let after: Value = self.wrapping_add(before, amount);
                let [changed, toward] = [after, amount].map(|other| self.binary(Binary::Xor, before, other));
                let both: Value = self.binary(Binary::And, changed, toward);
                self.compare(Test::Less, both, Const(0))
            }
        }
    }

    /// Leaves unless the condition holds.
    pub fn require(&mut self, condition: Condition) {
        match condition.fold() {
            Some(true) => {}
            Some(false) => self.guard(Guard::Never),
            None => self.guard(Guard::Holds(condition)),
        }
    }
}
