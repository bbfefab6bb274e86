//! Parses number literals.

use std::str::Chars;

use super::rules::Rules;
use super::variables::{BASE, READS_FLOATS};
use crate::vm::Vm;

/// The length limit for a float's text. It is enough to write any float exactly.
pub const LONGEST_FLOAT: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    Single(i64),
    /// A double-cell number, which is written with a dot.
    Double(u128),
    OutOfRange,
}

#[inline]
fn strip_minus(text: &[u8]) -> (bool, &[u8]) {
    if let [b'-', rest @ ..] = text { (true, rest) } else { (false, text) }
}

/// Returns the base that a prefix such as `$` selects, and the text after the prefix.
#[inline]
fn strip_prefix<'a>(text: &'a [u8], base: i64, rules: &Rules) -> Option<(i64, &'a [u8])> {
    /// In a base above this, `x` is a digit, so `0x` is not a prefix.
    const X: i64 = 33;
    match text {
        [b'%', rest @ ..] => Some((2, rest)),
        [b'#', rest @ ..] => Some((10, rest)),
        [b'$', rest @ ..] => Some((16, rest)),
        [b'&', rest @ ..] if rules.has_gforth_numbers => Some((10, rest)),
        [b'0', b'x' | b'X', rest @ ..] if rules.has_gforth_numbers && base <= X => Some((16, rest)),
        _ => None,
    }
}

/// Parses a character literal, given the text after its opening quote.
fn character(text: &[u8], rules: &Rules) -> Option<i64> {
    match *text {
        [byte, b'\''] => Some(byte.into()),
        _ if rules.has_gforth_numbers => {
            let mut characters: Chars = str::from_utf8(text).ok()?.chars();
            characters
                .next()
                .filter(|_| matches!(characters.as_str(), "" | "'"))
                .map(|it| u32::from(it).into())
        }
        _ => None,
    }
}

/// Parses `word` as a number for cells of `bits` bits. Returns None if `word` is not a number.
#[inline]
pub fn parse(word: &[u8], base: i64, bits: u32, rules: &Rules) -> Option<Number> {
    if let [b'\'', quoted @ ..] = word {
        return character(quoted, rules).map(Number::Single);
    }
    let (is_early, unsigned): (bool, &[u8]) = strip_minus(word);
    let (base, negative, digits): (i64, bool, &[u8]) = match strip_prefix(unsigned, base, rules) {
        None => (base, is_early, unsigned),
        Some((base, digits)) if is_early => rules.allows_early_minus.then_some((base, true, digits))?,
        Some((base, signed)) => (base, strip_minus(signed).0, strip_minus(signed).1),
    };
    let (mut magnitude, mut count, mut dots): (Option<u128>, usize, usize) = (Some(0), 0, 0);
    for &byte in digits {
        if byte == b'.' && rules.has_doubles && count > 0 {
            dots += 1;
            continue;
        }
        let digit: u32 = char::from(byte).to_digit(rules.radix_limit)?;
        if i64::from(digit) >= base {
            return None;
        }
        magnitude = magnitude.and_then(|so_far| so_far.checked_mul(base as u128)?.checked_add(digit.into()));
        count += 1;
    }
    if count == 0 || dots > 1 {
        return None;
    }
    let width: u32 = if dots == 0 { bits } else { 2 * bits };
    let limit: u128 = if negative { 1 << (width - 1) } else { u128::MAX >> (128 - width) };
    let Some(magnitude) = magnitude.filter(|&magnitude| magnitude <= limit) else {
        return Some(Number::OutOfRange);
    };
    let value: u128 = if negative { magnitude.wrapping_neg() } else { magnitude };
    Some(if dots == 0 {
        Number::Single((value as i64) << (64 - bits) >> (64 - bits))
    } else {
        Number::Double(value)
    })
}

/// Parses a float as `>float` does: the exponent may be left out, or marked by `d` or by its sign alone.
pub fn parse_float(text: &[u8]) -> Option<f64> {
    let text: &str = str::from_utf8(text).ok()?;
    let unsigned: &str = text.strip_prefix(['+', '-']).unwrap_or(text);
    let exponent: &str = unsigned.trim_start_matches(|it: char| it.is_ascii_digit() || it == '.');
    let significand: &str = &text[..text.len() - exponent.len()];
    let signed: &str = exponent.strip_prefix(['e', 'E', 'd', 'D']).unwrap_or(exponent);
    let digits: &str = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let sign: &str = &signed[..signed.len() - digits.len()];
    match exponent.as_bytes() {
        _ if digits.is_empty() => significand.parse().ok(),
        [b'e' | b'E', ..] => text.parse().ok(),
        _ => format!("{significand}e{sign}0{digits}").parse().ok(),
    }
}

/// Parses a float literal in source text, where the `e` is required.
pub fn float_literal(vm: &Vm, word: &[u8]) -> Option<f64> {
    let may_be: bool = vm.get(READS_FLOATS) != 0 && vm.get(BASE) == 10 && word.len() <= LONGEST_FLOAT;
    (may_be && word.iter().any(|byte| b"eE".contains(byte))).then(|| parse_float(word))?
}
