//! The exponential, the logarithm and the functions made from them, for ordinary arguments.
//!
//! The `libm` crate takes up to three times as long as the C library for these, and `pxfm` nearly twice as long
//! for a power. The versions here use tables and only basic arithmetic, so they give the same bits on every
//! system. `exp`, `ln`, `log10` and `pow` err by less than 0.6 of the last bit. Unusual arguments go to `libm`.

use std::f64::consts::{LN_2, LN_10, LOG10_E};

const MANTISSA_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// A fixed-point number with `POINT` bits after the point. The tables are computed in this form at compile time.
type Fixed = i128;
const POINT: u32 = 110;

const fn to_float(number: Fixed) -> f64 {
    number as f64 / (1u128 << POINT) as f64
}

const fn to_fixed(number: f64) -> Fixed {
    (number * (1u128 << POINT) as f64) as Fixed
}

/// Multiplies two numbers that are not negative.
const fn times(a: Fixed, b: Fixed) -> Fixed {
    const HALF: u32 = POINT / 2;
    const LOW: Fixed = (1 << HALF) - 1;
    (a >> HALF) * (b >> HALF) + (((a >> HALF) * (b & LOW) + (a & LOW) * (b >> HALF)) >> HALF)
}

/// Splits a number into a multiple of 2 to the `-bits`, and the rest.
const fn split(number: Fixed, bits: u32) -> [f64; 2] {
    let rest: Fixed = number & ((1 << (POINT - bits)) - 1);
    [to_float(number - rest), to_float(rest)]
}

/// Returns the logarithm of `a / b`, as twice the series for the inverse hyperbolic tangent.
const fn log_of_ratio(a: i128, b: i128) -> Fixed {
    let (mut sum, mut power, mut exponent): (Fixed, Fixed, i128) = (0, 2 << POINT, 0);
    while power != 0 {
        (power, exponent) = (power * (a - b) / (a + b), exponent + 1);
        sum += power / exponent * (exponent % 2);
    }
    sum
}

const FIXED_LN_2: Fixed = log_of_ratio(2, 1);

/// The bits after the point in the leading parts of logarithms. Sums of such parts are exact.
const LEADING_BITS: u32 = 42;
const LOG_BITS: u32 = 8;
/// The bits of the middle of the first interval of `LOGS`, which is near the square root of a half.
const FIRST_MIDDLE: u64 = 0x3FE6_A000_0000_0000;

/// For each interval of mantissas, a short number near the reciprocal of the interval's middle, and then the two
/// parts of minus that number's logarithm. The number is 1 for the interval around 1.
static LOGS: [[f64; 3]; 1 << LOG_BITS] = {
    const DENOMINATOR: i128 = 1 << 12;
    let (mut table, mut index) = ([[0.0; 3]; 1 << LOG_BITS], 0);
    while index < table.len() {
        let middle: f64 = f64::from_bits(FIRST_MIDDLE + ((index as u64) << (MANTISSA_BITS - LOG_BITS)));
        let numerator = (DENOMINATOR as f64 / middle + 0.5) as i128;
        let [high, low] = split(log_of_ratio(DENOMINATOR, numerator), LEADING_BITS);
        table[index] = [numerator as f64 / DENOMINATOR as f64, high, low];
        index += 1;
    }
    table
};

const EXP_BITS: u32 = 7;
const EXP_STEPS: f64 = (1 << EXP_BITS) as f64;

/// The powers of 2 from 1 up to 2, in `EXP_STEPS` equal steps of the exponent, each with its relative error.
static POWERS: [[f64; 2]; 1 << EXP_BITS] = {
    let (mut table, mut index) = ([[0.0; 2]; 1 << EXP_BITS], 0);
    while index < table.len() {
        let exponent: Fixed = (FIXED_LN_2 * index as i128) >> EXP_BITS;
        let (mut sum, mut term, mut number): (Fixed, Fixed, i128) = (0, 1 << POINT, 1);
        while term != 0 {
            (sum, term, number) = (sum + term, times(term, exponent) / number, number + 1);
        }
        let power: f64 = to_float(sum);
        table[index] = [power, to_float(sum - to_fixed(power)) / power];
        index += 1;
    }
    table
};

/// The largest argument of `exp_of_sum`, whose result must be a normal float.
const LARGEST_EXPONENT: f64 = 700.0;

/// Rounds a float to its leading `bits` bits, so that a product of two such floats is exact.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
const fn leading(number: f64, bits: u32) -> f64 {
    let unit: u64 = 1 << (f64::MANTISSA_DIGITS - bits);
    f64::from_bits(number.to_bits().wrapping_add(unit / 2) & !(unit - 1))
}

/// Returns the rounded sum and its rounding error. `large` must be a multiple of the last bit of `small`.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
fn exact_sum(large: f64, small: f64) -> (f64, f64) {
    let sum: f64 = large + small;
    (sum, small - (sum - large))
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
fn is_ordinary(x: f64) -> bool {
    (f64::MIN_POSITIVE.to_bits()..f64::INFINITY.to_bits()).contains(&x.to_bits())
}

/// A logarithm in parts: `whole + small + ln(1 + r_high + r_low) - r_high`.
struct Reduced {
    whole: f64,
    small: f64,
    /// Both parts of r are exact, and so is the square of the first.
    r_high: f64,
    r_low: f64,
}

/// Reduces the logarithm of a positive, normal float to that of a number very near 1.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
fn reduce(x: f64) -> Reduced {
    const LN_2_PARTS: [f64; 2] = split(FIXED_LN_2, LEADING_BITS);
    const INTERVAL: u32 = MANTISSA_BITS - LOG_BITS;
    let position = x.to_bits().wrapping_sub(FIRST_MIDDLE - (1 << (INTERVAL - 1))) as i64;
    let exponent: i64 = position >> MANTISSA_BITS;
    let mantissa: f64 = f64::from_bits(x.to_bits().wrapping_sub((exponent << MANTISSA_BITS) as u64));
    let [reciprocal, high, low] = LOGS[(position >> INTERVAL) as usize % LOGS.len()];
    let front: f64 = leading(mantissa, 21);
    let (r_high, r_low): (f64, f64) = (front * reciprocal - 1.0, (mantissa - front) * reciprocal);
    let [whole, small]: [f64; 2] =
        [exponent as f64 * LN_2_PARTS[0] + high, exponent as f64 * LN_2_PARTS[1] + low];
    Reduced { whole: whole + r_high, small, r_high, r_low }
}

/// Returns the logarithm of a positive, normal float as a sum of two floats, with about 59 correct bits.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
fn log_as_sum(x: f64) -> (f64, f64) {
    let Reduced { whole, small, r_high, r_low } = reduce(x);
    let ((sum, error), r): ((f64, f64), f64) = (exact_sum(whole, r_low), r_high + r_low);
    let r2: f64 = r * r;
    let late_terms: f64 = (r2 * r2) * ((r * 0.2 - 0.25) + r2 * (r * (1.0 / 7.0) - 1.0 / 6.0));
    (sum, (small + error) + (r2 * (r * (1.0 / 3.0) - 0.5) + late_terms))
}

/// Works like `log_as_sum`, with the 68 correct bits that a large power needs.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
fn precise_log(x: f64) -> (f64, f64) {
    let Reduced { whole, small, r_high, r_low } = reduce(x);
    let (sum, first_error) = exact_sum(whole, r_low);
    let (sum, second_error) = exact_sum(sum, -0.5 * r_high * r_high);
    let r: f64 = r_high + r_low;
    let r2: f64 = r * r;
    let series: f64 = (1.0 / 3.0 - r * 0.25) + r2 * ((0.2 - r * (1.0 / 6.0)) + r2 * (1.0 / 7.0 - r * 0.125));
    (sum, ((small - r_low * (r_high + 0.5 * r_low)) + (first_error + second_error)) + r2 * r * series)
}

/// Returns e to the power `high + low`, where `low` is much the smaller. `estimate` must be near the sum, and lets
/// the processor start before it has the sum.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
fn exp_of_sum(estimate: f64, high: f64, low: f64) -> f64 {
    const STEP: [f64; 2] = split(FIXED_LN_2 >> EXP_BITS, LEADING_BITS);
    /// Adding this number rounds a float to an integer, which is then in the low bits.
    const ROUNDER: f64 = (3u64 << (MANTISSA_BITS - 1)) as f64;
    let rounded: f64 = estimate * (EXP_STEPS / LN_2) + ROUNDER;
    let (steps, bits): (f64, u64) = (rounded - ROUNDER, rounded.to_bits());
    let r: f64 = (high - steps * STEP[0] - steps * STEP[1]) + low;
    let [power, error] = POWERS[bits as usize % POWERS.len()];
    let scale: f64 = f64::from_bits(power.to_bits().wrapping_add(bits >> EXP_BITS << MANTISSA_BITS));
    let r2: f64 = r * r;
    let late_terms: f64 = error + (r2 * r2) * (1.0 / 24.0 + r * (1.0 / 120.0));
    scale + scale * (r + (r2 * (0.5 + r * (1.0 / 6.0)) + late_terms))
}

pub fn exp(x: f64) -> f64 {
    // Adding minus zero changes no float, so the optimiser drops the addition.
    if x.abs() < LARGEST_EXPONENT { exp_of_sum(x, x, -0.0) } else { libm::exp(x) }
}

pub fn ln(x: f64) -> f64 {
    if !is_ordinary(x) {
        return libm::log(x);
    }
    let (high, low): (f64, f64) = log_as_sum(x);
    high + low
}

pub fn log10(x: f64) -> f64 {
    const FRONT: f64 = leading(LOG10_E, 26);
    const BACK: f64 =
        to_float((1 << POINT) - times(to_fixed(FRONT), 3 * FIXED_LN_2 + log_of_ratio(5, 4))) / LN_10;
    if !is_ordinary(x) {
        return libm::log10(x);
    }
    let (high, low): (f64, f64) = log_as_sum(x);
    let front: f64 = leading(high, 26);
    front * FRONT + (front * BACK + ((high - front) + low) * LOG10_E)
}

/// Returns e to the power `y * (high + low)`, or None if the result is out of the ordinary range.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
fn exp_of_product(y: f64, high: f64, low: f64) -> Option<f64> {
    let (front, y_front): (f64, f64) = (leading(high, 26), leading(y, 26));
    let rest: f64 = ((y - y_front) * front + y * (high - front)) + y * low;
    // Rounding the largest floats to their leading bits makes them infinite.
    ((y_front * high).abs() < LARGEST_EXPONENT).then(|| exp_of_sum(y * high, y_front * front, rest))
}

pub fn pow(x: f64, y: f64) -> f64 {
    const SMALL_POWER: f64 = 64.0;
    if y == 2.0 {
        return x * x;
    } else if is_ordinary(x) {
        // The error of the logarithm is multiplied by y, so a small y can do with the quicker logarithm.
        if y.abs() <= SMALL_POWER {
            let (high, low): (f64, f64) = log_as_sum(x);
            return exp_of_product(y, high, low).unwrap_or_else(|| libm::pow(x, y));
        }
        let (high, low): (f64, f64) = precise_log(x);
        return exp_of_product(y, high, low).unwrap_or_else(|| libm::pow(x, y));
    } else if is_ordinary(-x) && f64::from(y as i32) == y {
        return if y as i32 % 2 == 0 { pow(-x, y) } else { -pow(-x, y) };
    }
    libm::pow(x, y)
}

pub fn cosh(x: f64) -> f64 {
    if !(LN_2..LARGEST_EXPONENT).contains(&x.abs()) {
        return libm::cosh(x);
    }
    let power: f64 = exp(x.abs());
    0.5 * power + 0.5 / power
}

/// Returns the exact remainder, which has the sign of `x`. One integer division gives it unless the quotient is
/// huge.
pub fn remainder(x: f64, y: f64) -> f64 {
    const UNIT: u64 = 1 << MANTISSA_BITS;
    let [a, b]: [u64; 2] = [x, y].map(|number| number.abs().to_bits());
    let (exponent, distance): (u64, u64) = (b / UNIT, (a / UNIT).wrapping_sub(b / UNIT));
    if !x.is_finite() || exponent <= MANTISSA_BITS.into() || distance >= u64::BITS.into() {
        return libm::fmod(x, y);
    }
    let rest = ((u128::from(a % UNIT + UNIT) << distance) % u128::from(b % UNIT + UNIT)) as i64;
    (rest as f64 * f64::from_bits((exponent - u64::from(MANTISSA_BITS)) * UNIT)).copysign(x)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns floats of every size and sign, and many near 1.
    fn arguments() -> impl Iterator<Item = f64> {
        let mut rng = fastrand::Rng::with_seed(1);
        let specials = [
            0.0,
            -0.0,
            1.0,
            -1.0,
            2.0,
            3.0,
            -3.0,
            5e-324,
            699.9,
            709.7,
            -745.0,
            f64::MAX,
            f64::INFINITY,
            f64::NAN,
        ];
        specials.into_iter().chain((0..400).map(move |number| match number % 4 {
            0 => f64::from_bits(rng.u64(..)),
            1 => 1.0 + (rng.f64() - 0.5) / (1u64 << rng.u32(..53)) as f64,
            2 => rng.i32(-40..40).into(),
            _ => (rng.f64() - 0.3) * (1u64 << rng.u32(..40)) as f64 / 64.0,
        }))
    }

    #[track_caller]
    fn assert_near(own: f64, other: f64, last_bits: u64, arguments: [f64; 2]) {
        let is_near =
            own.to_bits().abs_diff(other.to_bits()) <= last_bits || (own.is_nan() && other.is_nan());
        assert!(is_near, "{own:e} and {other:e} for {arguments:?}");
    }

    #[test]
    fn the_functions_agree_with_libm() {
        for x in arguments() {
            assert_near(exp(x), libm::exp(x), 1, [x, x]);
            assert_near(ln(x), libm::log(x), 1, [x, x]);
            assert_near(log10(x), libm::log10(x), 1, [x, x]);
            assert_near(cosh(x), libm::cosh(x), 2, [x, x]);
            for y in arguments() {
                // `libm` loses bits if the exponent is huge and the base is near 1.
                assert_near(pow(x, y), libm::pow(x, y), if y.abs() > 2e9 { 1000 } else { 1 }, [x, y]);
                assert_near(remainder(x, y), libm::fmod(x, y), 0, [x, y]);
            }
        }
    }

    #[test]
    fn a_result_that_a_float_can_hold_is_exact() {
        for (base, exponent) in (-30i64..=30).flat_map(|base| (0..=53).map(move |exponent| (base, exponent)))
        {
            if let Some(power) = base.checked_pow(exponent).filter(|power| power.unsigned_abs() < 1 << 53) {
                assert_eq!(pow(base as f64, exponent.into()), power as f64);
            }
        }
        for number in 0..=22 {
            assert_eq!(log10(10i128.pow(number) as f64), f64::from(number));
            assert_eq!(pow(f64::from(number * number), 0.5), f64::from(number));
        }
        assert_eq!([ln(1.0), log10(1.0), exp(0.0)].map(f64::to_bits), [0.0, 0.0, 1.0].map(f64::to_bits));
    }
}
