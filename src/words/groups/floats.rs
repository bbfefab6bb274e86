//! The host words that convert floats to and from other widths and text. Rust's standard library rounds
//! correctly both when it parses and when it formats.

use std::fmt::Write;

use crate::base::cell::ToUsize;
use crate::diagnostic::error::Result;
use crate::outer::compile::append::compile_float;
use crate::outer::number::parse_float;
use crate::vm::Vm;
use crate::words::operands::pop_text;
use crate::words::system::table;

table! {
    "(fliteral)" "F: r --"
        "Compile code that pushes the float r."
        |s| s.vm.pop_float().and_then(|value| compile_float(&mut s.vm, value));
    "(d>f)" "d -- ; F: -- r"
        "Convert the double-cell integer d to the nearest float."
        |s| from_double(&mut s.vm);
    "f>d" "-- d ; F: r --"
        "Convert r to a double-cell integer, dropping its fraction."
        |s| s.vm.pop_float().and_then(|value| s.vm.give(s.vm.layout().split(value as i128 as u128)));
    ">float" "addr u -- flag ; F: -- r |"
        "Convert a string to a float and return true, or return only false if it is not one. A blank string \
         is 0."
        |s| from_text(&mut s.vm);
    "represent" "addr u -- n minus? valid? ; F: r --"
        "Write the first u significant digits of r to addr. The magnitude of r is 0.digits times 10 to the \
         n. The flags tell whether r is negative, and whether it is finite."
        |s| represent(&mut s.vm);
    "f>buf-rdp" "addr width places least -- ; F: r --"
        "Write r into the width bytes at addr, as `f.rdp` would print it."
        |s| write_in_field(&mut s.vm);
}

/// The most digits that are computed. Every later digit of a float's decimal expansion is 0.
const MOST_DIGITS: usize = 1100;

fn from_double(vm: &mut Vm) -> Result<()> {
    let [low, high] = vm.take()?;
    let unused: u32 = u128::BITS - 2 * vm.layout().bits();
    vm.push_float(((vm.layout().join(low, high) << unused) as i128 >> unused) as f64)
}

fn from_text(vm: &mut Vm) -> Result<()> {
    let text: Vec<u8> = pop_text(vm)?;
    match if text.iter().all(|&byte| byte == b' ') { Some(0.0) } else { parse_float(&text) } {
        Some(value) => vm.push_float(value).and_then(|()| vm.push(-1)),
        None => vm.push(0),
    }
}

fn name_of_special(value: f64) -> Option<&'static str> {
    let infinity: &str = if value < 0.0 { "-infinity" } else { "infinity" };
    (!value.is_finite()).then_some(if value.is_nan() { "NaN" } else { infinity })
}

/// Returns the first `count` significant digits of a finite float, and the power of 10 of the first digit.
fn significant(value: f64, count: usize) -> (String, i64) {
    const EXPONENT_BYTES: usize = 6;
    let count: usize = count.clamp(1, MOST_DIGITS);
    let mut text: String = String::with_capacity(count + EXPONENT_BYTES);
    let _ = write!(text, "{:.*e}", count - 1, value.abs());
    // The text has a point after its first digit, unless that is the only digit.
    let end: usize = count + usize::from(count > 1);
    let power: i64 = text.get(end + 1..).and_then(|power| power.parse().ok()).unwrap_or(0);
    text.truncate(end);
    (count > 1).then(|| text.remove(1));
    (text, power)
}

fn fill(buffer: &mut [u8], text: &str, padding: u8) {
    buffer
        .iter_mut()
        .zip(text.bytes().chain(std::iter::repeat(padding)))
        .for_each(|(place, byte)| *place = byte);
}

fn represent(vm: &mut Vm) -> Result<()> {
    let (value, [address, count]) = (vm.pop_float()?, vm.take()?);
    let buffer: &mut [u8] = vm.buffer(address, count)?;
    let is_negative: bool = value.is_sign_negative() && !value.is_nan();
    let exponent: i64 = match name_of_special(value) {
        Some(name) => {
            fill(buffer, name, b' ');
            0
        }
        None => {
            let (digits, power): (String, i64) = significant(value, buffer.len());
            fill(buffer, &digits, b'0');
            power + 1
        }
    };
    vm.give([exponent, -i64::from(is_negative), -i64::from(value.is_finite())])
}

/// Formats a float with `places` digits after the point. Returns None if the text is wider than `width`, or
/// shows fewer than `least` significant digits.
fn fixed(value: f64, width: usize, places: usize, least: i64) -> Option<String> {
    let mut text = format!("{value:.places$}{}", if places == 0 { "." } else { "" });
    if text.len() > width && value.abs() < 1.0 {
        text = text.replacen("0.", ".", 1);
    }
    let shown: i64 = significant(value, f64::DIGITS as usize).1 + 1 + places as i64;
    (text.len() <= width && shown.max(0) >= least).then_some(text)
}

/// Formats a float with an exponent and as many digits as fit in `width`. Returns None if no digit fits.
fn scientific(value: f64, width: usize) -> Option<String> {
    let sign: &str = if value.is_sign_negative() { "-" } else { "" };
    let with_digits = |count: usize| {
        let (digits, power): (String, i64) = significant(value, count);
        format!("{sign}{}.{}E{power}", &digits[..1], &digits[1..])
    };
    let pointless: String = with_digits(1).replace('.', "");
    (1..width.min(MOST_DIGITS)).rev().map(with_digits).chain([pointless]).find(|text| text.len() <= width)
}

fn write_in_field(vm: &mut Vm) -> Result<()> {
    let (value, [address, width, places, least]) = (vm.pop_float()?, vm.take()?);
    let buffer: &mut [u8] = vm.buffer(address, width)?;
    let (width, places): (usize, usize) = (buffer.len(), places.to_usize().min(MOST_DIGITS));
    if let Some(name) = name_of_special(value) {
        fill(buffer, name, b' ');
    } else if let Some(text) = fixed(value, width, places, least).or_else(|| scientific(value, width)) {
        let (blanks, rest): (&mut [u8], &mut [u8]) = buffer.split_at_mut(width - text.len());
        blanks.fill(b' ');
        rest.copy_from_slice(text.as_bytes());
    } else {
        buffer.fill(b'*');
    }
    Ok(())
}
