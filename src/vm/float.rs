//! What the numeric instructions compute. Floats are passed as their bits, as the stacks hold them.
//!
//! The mathematical functions come from `elementary` and the `libm` crate, so that they return the same bits on
//! every system.

use super::elementary;
use super::instruction::{Op, ops};

pub const FLOAT_BYTES: usize = size_of::<f64>();
#[cfg(feature = "jit")]
pub const SINGLE_BYTES: usize = size_of::<f32>();
pub const SIGN: i64 = i64::MIN;
/// The bit that makes a NaN quiet.
pub const QUIET: i64 = 1 << 51;
/// The NaN that results when no operand is a NaN, as for 0/0. It has the bits that x86-64 produces.
pub const INVALID: i64 = -QUIET;

/// Returns the first operand that is a NaN, made quiet, or `INVALID` if neither is. Without this rule, the
/// bits of a NaN result would depend on the processor and the optimiser.
#[cold]
#[inline(always)]
fn nan_of(operands: [i64; 2]) -> i64 {
    operands.into_iter().find(|&bits| f64::from_bits(bits as u64).is_nan()).map_or(INVALID, |nan| nan | QUIET)
}

/// Computes the result of a numeric instruction. For an instruction with one operand, pass that operand as
/// both `first` and `second`.
#[inline(always)]
pub fn compute(op: Op, first: i64, second: i64) -> i64 {
    let (a, b): (f64, f64) = (f64::from_bits(first as u64), f64::from_bits(second as u64));
    let result: f64 = match op {
        Op::ToInt => return a as i64,
        Op::FLess => return (a < b).into(),
        Op::FAtMost => return (a <= b).into(),
        Op::FEqual => return (a == b).into(),
        Op::FNegate => return first ^ SIGN,
        Op::FAbs => return first & !SIGN,
        Op::FromInt => first as f64,
        Op::FAdd => a + b,
        Op::FSub => a - b,
        Op::FMul => a * b,
        Op::FDiv => a / b,
        Op::FSqrt => a.sqrt(),
        _ => function(op, a, b),
    };
    if result.is_nan() { nan_of([first, second]) } else { result.to_bits() as i64 }
}

#[inline]
#[allow(unreachable_patterns, reason = "`ops!` repeats instructions")]
fn function(op: Op, a: f64, b: f64) -> f64 {
    match op {
        Op::FPower => elementary::pow(a, b),
        Op::FRemainder => elementary::remainder(a, b),
        Op::FAtan2 => libm::atan2(a, b),
        Op::FFloor => libm::floor(a),
        Op::FRound => libm::rint(a),
        Op::FTrunc => libm::trunc(a),
        Op::FExp => elementary::exp(a),
        Op::FExpm1 => libm::expm1(a),
        Op::FLn => elementary::ln(a),
        Op::FLnp1 => libm::log1p(a),
        Op::FLog => elementary::log10(a),
        Op::FSin => libm::sin(a),
        Op::FCos => libm::cos(a),
        Op::FTan => libm::tan(a),
        Op::FAsin => libm::asin(a),
        Op::FAcos => libm::acos(a),
        Op::FAtan => libm::atan(a),
        Op::FSinh => libm::sinh(a),
        Op::FCosh => elementary::cosh(a),
        Op::FTanh => libm::tanh(a),
        Op::FAsinh => libm::asinh(a),
        Op::FAcosh => libm::acosh(a),
        Op::FAtanh => libm::atanh(a),
        Op::ToInt
        | Op::FLess
        | Op::FAtMost
        | Op::FEqual
        | Op::FNegate
        | Op::FAbs
        | Op::FromInt
        | Op::FAdd
        | Op::FSub
        | Op::FMul
        | Op::FDiv
        | Op::FSqrt
        | ops!(NotNumeric) => f64::NAN,
    }
}
