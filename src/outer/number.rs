//! Numbers as they are written.

use super::rules::Rules;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    Single(i64),
    /// A number with a dot.
    Double(u128),
    OutOfRange,
}

/// What `word` means as a number, with cells of `bits` bits.
#[inline]
pub fn parse(word: &[u8], base: i64, bits: u32, rules: &Rules) -> Option<Number> {
    let prefixed = |prefix: u8| match prefix {
        b'%' => 2,
        b'#' => 10,
        _ => 16,
    };
    let (base, negative, digits): (i64, bool, &[u8]) = match *word {
        [b'\'', character, b'\''] => return Some(Number::Single(character.into())),
        [prefix @ (b'%' | b'#' | b'$'), b'-', ref digits @ ..] => (prefixed(prefix), true, digits),
        [prefix @ (b'%' | b'#' | b'$'), ref digits @ ..] => (prefixed(prefix), false, digits),
        [b'-', prefix @ (b'%' | b'#' | b'$'), ref digits @ ..] if rules.allows_early_minus => {
            (prefixed(prefix), true, digits)
        }
        [b'-', ref digits @ ..] => (base, true, digits),
        _ => (base, false, word),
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
