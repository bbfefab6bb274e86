//! Lets a line that is typed in the debugger name the locals of the word that has stopped.

use super::view::is_float;
use crate::outer::map::archive::is_blank;
use crate::outer::names::table::NAMELESS;
use crate::vm::float::FLOAT_BYTES;
use crate::words::System;

/// Returns the code that fetches the local `name`, or that stores into it. `cell` determines the locals in scope.
fn code_for(system: &System, cell: usize, name: &[u8], stores: bool) -> Option<String> {
    let names: Vec<&[u8]> = system.outer.map.locals_at(cell).collect();
    let depth: usize = names.iter().position(|own| own.eq_ignore_ascii_case(name))?;
    let (below, is_double): (usize, bool) = (depth + 1, names.get(depth + 1) == Some(&NAMELESS));
    let cells: String = match (stores, is_double) {
        (false, false) => format!("#{depth} (local@)"),
        (false, true) => format!("#{below} (local@) #{depth} (local@)"),
        (true, false) => format!("#{depth} (local!)"),
        (true, true) => format!("#{depth} (local!) #{below} (local!)"),
    };
    let fits_cell: bool = system.vm.layout().cell == FLOAT_BYTES;
    Some(match (is_float(system, cell, names[depth]), stores) {
        (false, _) => cells,
        (true, false) => format!("{cells} {} (bits>f)", if fits_cell { "0" } else { "" }),
        (true, true) => format!("(f>bits) {} {cells}", if fits_cell { "drop" } else { "" }),
    })
}

/// Replaces each name of a local in a line, and each `to` with such a name, by code that uses the locals stack.
pub fn with_locals(system: &System, cell: usize, line: &[u8]) -> Vec<u8> {
    let (mut result, mut is_quoted): (Vec<u8>, bool) = (Vec::new(), false);
    let mut pieces = line.split_inclusive(is_blank).peekable();
    while let Some(piece) = pieces.next() {
        let word: &[u8] = piece.trim_ascii_end();
        let target: Option<&[u8]> =
            pieces.peek().filter(|_| word.eq_ignore_ascii_case(b"to")).map(|it| it.trim_ascii_end());
        match code_for(system, cell, target.unwrap_or(word), target.is_some()).filter(|_| !is_quoted) {
            Some(code) => {
                target.map(|_| pieces.next());
                result.extend(code.bytes().chain(*b" "));
            }
            None => result.extend(piece),
        }
        is_quoted ^= word.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
    }
    result
}
