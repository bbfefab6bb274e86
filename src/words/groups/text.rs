//! The host words on which the libraries for text build.

use std::io::{Cursor, Write};

use unicode_width::UnicodeWidthStr;

use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::vm::Vm;
use crate::words::operands::pop_text;
use crate::words::system::{System, table};

table! {
    "(fail)" "code addr u --"
        "Throw code, with the string as its message."
        |s| pop_text(&mut s.vm).and_then(|text| Err::<(), _>(Error::new(s.vm.pop()?, String::from_utf8_lossy(&text).into_owned())));
    "(search)" "addr1 u1 addr2 u2 -- n"
        "Return the offset of the second string in the first, or -1 if it does not occur."
        |s| search(&mut s.vm);
    #[waits]
    "(as-text)" "fileid --"
        "If nothing has been read from a file yet, skip its byte-order mark, and have UTF-16 converted to UTF-8."
        |s| s.world.read_as_text(s.vm.pop()?);
    "(text-width)" "addr u -- n"
        "Return the number of terminal columns that a string takes."
        |s| width(&mut s.vm);
    "(fold-case)" "addr u --"
        "Convert a string's letters to lower case in place, except those whose length in UTF-8 would change."
        |s| fold_case(&mut s.vm);
    "(>real)" "addr u -- flag ; F: -- r"
        "Convert a decimal number to the nearest float. Return false and 0 if the text is invalid or too large."
        parse_real;
    "(real>)" "addr size places style -- u ; F: r --"
        "Write r into a buffer, and return the length. The style is `f` for decimals, `e` for an exponent, or \
         `g` for the shortest text that converts back to r."
        |s| write_real(&mut s.vm);
}

/// Pops a string, and charges the budget for reading it.
fn pop_span(vm: &mut Vm) -> Result<[i64; 2]> {
    let [address, length] = vm.take()?;
    let bytes: usize = vm.read(address, length)?.len();
    vm.meter_mut().spend_on_bytes(bytes).map(|()| [address, length])
}

fn search(vm: &mut Vm) -> Result<()> {
    let [text, text_length, part, part_length] = vm.take()?;
    let found: Option<usize> = memchr::memmem::find(vm.read(text, text_length)?, vm.read(part, part_length)?);
    vm.meter_mut().spend_on_bytes(found.unwrap_or(text_length as usize))?;
    vm.push(found.map_or(-1, |at| at as i64))
}

fn width(vm: &mut Vm) -> Result<()> {
    let [address, length] = pop_span(vm)?;
    let chunks = vm.read(address, length)?.utf8_chunks();
    vm.push(chunks.map(|chunk| chunk.valid().width() + chunk.invalid().len()).sum::<usize>() as i64)
}

fn fold_case(vm: &mut Vm) -> Result<()> {
    let [address, length] = pop_span(vm)?;
    let mut rest: &mut [u8] = vm.buffer(address, length)?;
    rest.make_ascii_lowercase();
    while let Some(start) = rest.iter().position(|byte| !byte.is_ascii()) {
        rest = &mut rest[start..];
        let first = rest[..rest.len().min(char::MAX.len_utf8())].utf8_chunks().next();
        let letter: Option<char> = first.and_then(|chunk| chunk.valid().chars().next());
        let size: usize = letter.map_or(1, char::len_utf8);
        let lower: Option<char> = letter.and_then(|letter| letter.to_lowercase().next());
        lower.filter(|lower| lower.len_utf8() == size).map(|lower| lower.encode_utf8(rest));
        rest = &mut rest[size..];
    }
    Ok(())
}

fn parse_real(System { vm, outer, .. }: &mut System) -> Result<()> {
    let [address, length] = pop_span(vm)?;
    let text: Option<&str> = str::from_utf8(vm.read(address, length)?.trim_ascii()).ok();
    // Rust also reads names such as `inf` and `nan`, which in a table are more likely to be words.
    let value: Option<f64> = text.and_then(|text| text.parse().ok()).filter(|value: &f64| value.is_finite());
    vm.push_float(value.unwrap_or(0.0))?;
    vm.push(i64::from(value.is_some()) * outer.rules().truth)
}

fn write_real(vm: &mut Vm) -> Result<()> {
    /// The shortest form has no exponent for the magnitudes in this range.
    const PLAIN: std::ops::Range<f64> = 1e-5..1e16;
    let (value, [address, size, places, style]) = (vm.pop_float()?, vm.take()?);
    let places: usize = places.to_usize().min(u8::MAX.into());
    let mut buffer: Cursor<&mut [u8]> = Cursor::new(vm.buffer(address, size)?);
    let written = match style as u8 {
        b'f' => write!(buffer, "{value:.places$}"),
        b'e' => write!(buffer, "{value:.places$e}"),
        _ if value == 0.0 || PLAIN.contains(&value.abs()) => write!(buffer, "{value}"),
        _ => write!(buffer, "{value:e}"),
    };
    written.map_err(|_| Error::from_code(code::PICTURE_TOO_LONG))?;
    let length: u64 = buffer.position();
    vm.push(length as i64)
}
