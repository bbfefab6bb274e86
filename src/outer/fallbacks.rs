//! Handles the words that the text interpreter can neither run, compile nor read as a single-cell integer.
//! Standard Forth and the libraries give some of those words a meaning.

use std::ops::Range;

use super::compile::append::compile_float;
use super::map::progress::Notice;
use super::names::search_order;
use super::names::table::undefined;
use super::number;
use super::state::Outer;
use super::variables::{QUOTE, SUBSTITUTES, UNKNOWN};
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::place::Place;
use crate::diagnostic::text::abridged;
use crate::vm::Vm;
use crate::vm::dictionary::entries::Entry;

/// Reads an unknown word as a float or as the start of a quoted string, hands it to a library, or fails. Returns the execution token
/// to run, if there is one.
#[cold]
pub fn unknown(vm: &mut Vm, outer: &mut Outer, word: Range<usize>) -> Result<Option<i64>> {
    let text: &[u8] = &vm.bytes()[word.clone()];
    match number::float_literal(vm, text) {
        Some(value) if outer.is_compiling(vm) => compile_float(vm, value).map(|()| None),
        Some(value) => vm.push_float(value).map(|()| None),
        None if text.starts_with(b"\"") && vm.get(QUOTE) != 0 => {
            outer.sources.seek(vm, word.start + 1);
            Ok(Some(vm.get(QUOTE)))
        }
        None if vm.get(UNKNOWN) > 0 => {
            vm.give([word.start as i64, word.len() as i64]).map(|()| Some(vm.get(UNKNOWN)))
        }
        None => {
            let error: Error = undefined(text);
            vm.set(UNKNOWN, vm.get(UNKNOWN).wrapping_abs());
            Err(error)
        }
    }
}

/// Returns the execution token to run in place of a compile-only word outside a definition. Fails if the word
/// has no substitute.
#[cold]
pub fn substitute(vm: &Vm, entry: Entry) -> Result<i64> {
    let list: Option<i64> = Some(vm.get(SUBSTITUTES)).filter(|&list| list != 0);
    if let Some(substitute) = list.and_then(|list| search_order::find_in(vm, vm.name(entry.address), list)) {
        return Ok(substitute.token);
    }
    let name: String = abridged(vm.name(entry.address));
    let error: Error = Error::new(code::COMPILE_ONLY, format!("`{name}` works only inside a definition"));
    Err(error.with_any_hint((name == "exit").then_some("to leave, use `bye`")))
}

/// Returns the two cells of a double number. If the number is written like a fraction, such as `1.5`, the
/// checker is told so that it can warn.
pub fn double(vm: &Vm, outer: &mut Outer, word: Range<usize>, value: u128) -> [i64; 2] {
    if outer.wants_notices() && !vm.bytes()[word].ends_with(b".") && !outer.sources.is_program_string() {
        let place: Option<Place> = outer.sources.place(vm);
        outer.notice(Notice::Fraction(place));
    }
    vm.layout().split(value)
}
