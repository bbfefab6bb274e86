//! What the debugger shows when the run has stopped.

use std::fmt::Write;

use crate::diagnostic::text::abridged;
use crate::inspect::calls::naming::word_around;
use crate::inspect::calls::walker::callee_before;
use crate::outer::map::archive::{TextOffset, is_blank};
use crate::outer::names::table::NAMELESS;
use crate::outer::variables::BASE;
use crate::vm::Vm;
use crate::vm::stack::{FRAME_CELLS, LOOP_CELLS, Stack};
use crate::words::System;

/// The most cells of the return stack that are shown as the current word's own data.
const RETURN_CELLS: usize = 8;
/// The most words of a definition's source that are searched for the declaration of a local.
const SEARCHED: usize = 4096;

/// Returns a line for each stack that has something to show. `cell` is a code cell in the user's innermost
/// running word, and determines which locals are in scope.
pub fn stacks(system: &System, cell: Option<usize>) -> Vec<String> {
    let vm: &Vm = &system.vm;
    let returns = vm.contents(Stack::Return).skip(vm.floor() + 1).collect::<Vec<i64>>();
    let own = returns.iter().rev().take(RETURN_CELLS).take_while(|&&cell| callee_before(vm, cell).is_none());
    let own: String = own.fold(String::new(), |above, cell| format!(" {cell}{above}"));
    let index = |(name, outward): (&str, usize)| {
        Some(format!("{name} = {}", vm.peek(Stack::Loop, outward * LOOP_CELLS).ok()?))
    };
    let lines: [(&str, String); 4] = [
        ("stack", vm.stacks().in_base(vm.get(BASE)).to_string()),
        ("return stack", if own.is_empty() { own } else { format!("({own} )") }),
        ("loops", ["i", "j"].into_iter().zip(0..).filter_map(index).collect::<Vec<String>>().join(", ")),
        ("locals", cell.map(|cell| locals(system, cell)).unwrap_or_default().join(", ")),
    ];
    lines
        .into_iter()
        .filter(|(_, text)| !text.is_empty())
        .map(|(name, text)| format!("{name}: {text}"))
        .collect()
}

fn locals(system: &System, cell: usize) -> Vec<String> {
    let System { vm, outer, .. } = system;
    let value = |depth: usize| vm.peek(Stack::Locals, depth).unwrap_or(0);
    if !outer.rules().has_word_lists {
        let is_used: bool = vm.pointer(Stack::Locals) > 0 || (0..FRAME_CELLS).any(|depth| value(depth) != 0);
        let frame = ["x", "y", "z"].into_iter().zip((0..FRAME_CELLS).rev()).filter(|_| is_used);
        return frame.map(|(name, depth)| format!("{name} = {}", value(depth))).collect();
    }
    let names: Vec<&[u8]> = outer.map.locals_at(cell).collect();
    let show = |(depth, name): (usize, &&[u8])| {
        // A local of two cells has its name on the upper cell, and the lower cell is nameless.
        let low: Option<i64> = (names.get(depth + 1) == Some(&NAMELESS)).then(|| value(depth + 1));
        let mut text = format!("{} =", abridged(name));
        _ = match low {
            _ if is_float(system, cell, name) => {
                let bits: u128 =
                    low.map_or(vm.layout().join(value(depth), 0), |low| vm.layout().join(low, value(depth)));
                write!(text, " {:?}", f64::from_bits(bits as u64))
            }
            Some(low) => write!(text, " {low} {}", value(depth)),
            None => write!(text, " {}", value(depth)),
        };
        text
    };
    names.iter().enumerate().rev().filter(|(_, name)| **name != NAMELESS).map(show).collect()
}

/// Returns true if the local `name` is a float. Only the boot file knows the types of locals, so this
/// function searches the source of the definition for `f: name`.
pub(super) fn is_float(system: &System, cell: usize, name: &[u8]) -> bool {
    let (map, start) = (&system.outer.map, word_around(system, cell).map_or(cell, |(start, _)| start));
    let Some(((first, _), (last, _))) = map.word_at(start).zip(map.word_at(cell)) else { return false };
    let length: TextOffset = last.saturating_sub(first);
    let text: &[u8] = map.archive.rest(first);
    let words: Vec<&[u8]> = text[..text.len().min(length as usize)]
        .split(is_blank)
        .filter(|word| !word.is_empty())
        .take(SEARCHED)
        .collect();
    words.windows(2).any(|pair| pair[0].eq_ignore_ascii_case(b"f:") && pair[1] == name)
}
