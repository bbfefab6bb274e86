//! The trace: each word of the user's program, and the stack that it finds.

use std::ops::Range;

use super::calls::naming;
use super::source::decompile::Decompiler;
use crate::base::cell::ToUsize;
use crate::diagnostic::error::Result;
use crate::diagnostic::frame::Role;
use crate::diagnostic::text::abridged;
use crate::host::STDERR;
use crate::outer::rules::color;
use crate::outer::source::parse;
use crate::outer::source::text::Origin;
use crate::outer::variables::STATE;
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

/// The source's next word, if the user has written it and it will run rather than be compiled. The word stays unread.
pub fn next_interpreted_word(System { vm, outer, .. }: &mut System) -> Result<Option<Range<usize>>> {
    let word: Range<usize> = parse::word(vm, &mut outer.sources)?;
    if word.is_empty() {
        return Ok(None);
    }
    outer.sources.seek(vm, word.start);
    let is_inert: bool = outer.is_compiling(vm)
        || matches!(&vm.bytes()[word.clone()], b":" | b"(" | b"\\")
        || (outer.rules().has_colors && matches!(vm.get(STATE), color::DEFINE | color::COMMENT));
    Ok((!is_inert && !matches!(outer.sources.origin(), Some(Origin::Library(_)))).then_some(word))
}
