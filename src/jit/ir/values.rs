//! The IR's values, sums, operators and conditions, with their constant folding.

pub type Var = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Const(i64),
    Var(Var),
}

impl Value {
    pub fn var(self) -> Option<Var> {
        match self {
            Self::Var(var) => Some(var),
            Self::Const(_) => None,
        }
    }
}

/// The wrapping value `(root << shift) + offset`, which a processor can compute as part of an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sum {
    pub root: Option<Var>,
    pub shift: u8,
    pub offset: i64,
}

impl Sum {
    pub const MAX_SHIFT: u8 = 3;

    pub const fn constant(offset: i64) -> Self {
        Self { root: None, shift: 0, offset }
    }

    pub fn of(value: Value) -> Self {
        match value {
            Value::Const(number) => Self::constant(number),
            Value::Var(var) => Self { root: Some(var), shift: 0, offset: 0 },
        }
    }

    pub fn plus(self, amount: i64) -> Self {
        Self { offset: self.offset.wrapping_add(amount), ..self }
    }

    /// Returns the sum shifted left, or None if the total shift would exceed `MAX_SHIFT`.
    pub fn shifted(self, by: u8) -> Option<Self> {
        let shift: u8 = if self.root.is_some() { self.shift + by } else { 0 };
        (shift <= Self::MAX_SHIFT).then(|| Self { shift, offset: self.offset << by, ..self })
    }

    /// Returns `self - other` if the difference is a constant, which requires equal roots and shifts.
    pub fn above(self, other: Self) -> Option<i64> {
        ((self.root, self.shift) == (other.root, other.shift)).then(|| self.offset.wrapping_sub(other.offset))
    }
}

/// An operation on two 64-bit values. Shifts use the low six bits of their count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Sub,
    Mul,
    MulHigh,
    MulHighSigned,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftSigned,
}

impl Binary {
    pub fn fold(self, a: i64, b: i64) -> i64 {
        match self {
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::MulHigh => ((u128::from(a as u64) * u128::from(b as u64)) >> 64) as i64,
            Self::MulHighSigned => ((i128::from(a) * i128::from(b)) >> 64) as i64,

            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::ShiftLeft => a.wrapping_shl(b as u32),
            Self::ShiftRight => (a as u64).wrapping_shr(b as u32) as i64,
            Self::ShiftSigned => a.wrapping_shr(b as u32),
        }
    }

    pub fn commutes(self) -> bool {
        matches!(self, Self::Mul | Self::MulHigh | Self::MulHighSigned | Self::And | Self::Or | Self::Xor)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Less,
    /// Unsigned less than.
    Below,
    Equal,
    /// The operands have no set bit in common.
    Disjoint,
    FloatLess,
    FloatAtMost,
    FloatEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition {
    pub test: Test,
    pub a: Value,
    pub b: Value,
    pub is_negated: bool,
}

impl Condition {
    pub fn new(test: Test, a: Value, b: Value) -> Self {
        Self { test, a, b, is_negated: false }
    }

    pub fn negated(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }

    /// Evaluates the condition. Returns None unless both operands are constants.
    pub fn fold(self) -> Option<bool> {
        let (Value::Const(a), Value::Const(b)) = (self.a, self.b) else { return None };
        let (x, y): (f64, f64) = (f64::from_bits(a as u64), f64::from_bits(b as u64));
        let passes: bool = match self.test {
            Test::Less => a < b,
            Test::Below => (a as u64) < b as u64,
            Test::Equal => a == b,
            Test::Disjoint => a & b == 0,
            Test::FloatLess => x < y,
            Test::FloatAtMost => x <= y,
            Test::FloatEqual => x == y,
        };
        Some(passes != self.is_negated)
    }
}
