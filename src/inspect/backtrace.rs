//! An error's backtrace: the bare names of the words that were running, the boot file's too.

use crate::base::cell::ToUsize;
use crate::diagnostic::error::{CHAIN_LIMIT, Error};
use crate::diagnostic::place::printable;
use crate::vm::dictionary::entries::Key;
use crate::vm::instruction::Instruction;
use crate::vm::stack::Stack;
use crate::words::System;

/// Recursion repeats names, so more cells are looked at than there is room for names.
const CELL_LIMIT: usize = 8 * CHAIN_LIMIT;

/// Names the word at `pc` and those that the return stack leads back to, down to `floor`.
#[cold]
pub fn add(System { vm, outer, boot, .. }: &mut System, error: &mut Error, pc: usize, floor: usize) {
    if vm.refresh_index_by(Key::Token).is_err() {
        return;
    }
    let mut cells: Vec<i64> = vec![pc as i64];
    let above_floor: usize = vm.contents(Stack::Return).count().saturating_sub(floor);
    for address in vm.contents(Stack::Return).rev().take(above_floor) {
        // Only what follows a call is a return address. The callee may have left by a tail call.
        if let Some(Instruction::Call(callee)) = vm.instruction(address.to_usize().wrapping_sub(1))
            && !cells.ends_with(&[callee, address - 1])
            && cells.len() < CELL_LIMIT
        {
            cells.extend([callee, address - 1]);
        }
    }
    let words = cells
        .into_iter()
        .filter(|&cell| cell >= boot.kernel().here)
        .filter_map(|cell| outer.names.word_around(vm, cell));
    words.for_each(|(_, name)| error.add_caller(printable(&name)));
}
