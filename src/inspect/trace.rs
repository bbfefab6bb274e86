//! The trace: each word of the user's program, and the stack that it finds.

use std::ops::Range;

use super::calls::naming;
use super::source::decompile::Decompiler;
use crate::base::cell::ToUsize;
use crate::diagnostic::error::Result;
use crate::diagnostic::frame::Role;
use crate::diagnostic::place::abridged;
use crate::host::STDERR;
use crate::vm::dictionary::entries::Key;
use crate::vm::stack::Stack;
use crate::words::System;

/// The most levels of indentation.
const LEVELS: i64 = 12;

/// A word that the text interpreter is about to run.
#[cold]
pub fn text(system: &mut System, word: Range<usize>) -> Result<()> {
    show(system, &abridged(&system.vm.bytes()[word]))
}

/// An instruction, if it starts a word of the user's source. Code that has no source is shown as `see-code` would.
#[cold]
pub fn instruction(system: &mut System, pc: usize) -> Result<()> {
    if !matches!(naming::role(system, pc), Some(Role::Own | Role::Structure)) {
        return Ok(());
    }
    let word: String = match system.outer.map.word_at(pc) {
        Some((position, cells)) if cells.start == pc => abridged(system.outer.map.archive.word(position)),
        Some(_) => return Ok(()),
        None if is_in_data_word(system, pc)? => return Ok(()),
        None => Decompiler::new(system).show(pc),
    };
    let indent: String = "  ".repeat(system.vm.pointer(Stack::Return).clamp(1, LEVELS) as usize);
    show(system, &(indent + &word))
}

/// Whether a word such as `create` has made this code, for the name that follows it in the source.
fn is_in_data_word(system: &mut System, pc: usize) -> Result<bool> {
    system.vm.refresh_index_by(Key::Token)?;
    let (System { vm, outer, .. }, archive) = (&*system, &system.outer.map.archive);
    let is_named = |(token, name): (i64, Vec<u8>)| {
        Some(archive.word(archive.next_word(outer.map.definer_of_code(token.to_usize())?)?) == name)
    };
    Ok(outer.names.word_around(vm, pc as i64).and_then(is_named) == Some(true))
}

fn show(System { vm, world, .. }: &mut System, word: &str) -> Result<()> {
    world.write(STDERR, format!("{word:<24} {}\n", vm.stacks()).as_bytes())
}
