//! Warns of a name that hides an older one, and of a definition that starts inside another.

use super::paths::Paths;
use super::verdict::Warning;
use crate::diagnostic::error::Result;
use crate::diagnostic::place::Place;
use crate::diagnostic::report::Diagnostic;
use crate::diagnostic::text::abridged;
use crate::outer::map::archive::{Archive, Kind, TextOffset, file_name};
use crate::outer::names::table::NAMELESS;
use crate::outer::names::{search_order, transients};
use crate::vm::dictionary::entries::Entry;
use crate::vm::instruction::Instruction;
use crate::words::System;

/// Returns the older word of the same name that the entry `new` hides, if there is one.
fn hidden_by(System { vm, outer, .. }: &System, new: Entry) -> Option<Entry> {
    let name: &[u8] = vm.name(new.address);
    let is_older = |entry: Entry| entry.address > new.address;
    match search_order::list_of(vm, new).filter(|_| outer.rules().has_word_lists) {
        _ if name == NAMELESS || (outer.rules().has_transients && transients::address(name).is_some()) => {
            None
        }
        Some(list) => vm.named_in(name, std::iter::once(list as u16), |entry, _| is_older(entry)),
        None => vm.named(name).find(|&entry| is_older(entry)),
    }
}

pub fn check_name(system: &mut System, new: Entry) -> Result<()> {
    let (map, archive): (_, &Archive) = (&system.outer.map, &system.outer.map.archive);
    let Some((old, definer)) = hidden_by(system, new).zip(map.definer(new)) else { return Ok(()) };
    let place = |definer: TextOffset| archive.place(archive.next_word(definer).unwrap_or(definer));
    let (note, earlier): (&str, Option<Place>) = match map.definer(old) {
        Some(first) => {
            let (first_piece, piece) = (archive.piece(first).0, archive.piece(definer).0);
            // Loading a file again redefines its words on purpose, so that gets no warning.
            if piece.kind == Kind::File
                && file_name(&piece.name) == file_name(&first_piece.name)
                && piece.reading != first_piece.reading
            {
                return Ok(());
            }
            ("the earlier definition is", Some(place(first)))
        }
        None => ("the earlier definition is built in", None),
    };
    let message = format!("`{}` is redefined", abridged(system.vm.name(new.address)));
    system.world.report(&Diagnostic::warning(message).at(Some(place(definer))).with_note(note, earlier))
}

/// Finds a `:` that starts a line inside a definition. Standard Forth compiles that `:` like any word, so the missing
/// `;` goes unnoticed if the next name already exists.
pub fn on_colons(system: &System, paths: &Paths, name: &str) -> Option<Warning> {
    let map = &system.outer.map;
    let starts_line = |&cell: &usize| {
        map.word_starting_at(cell)
            .is_some_and(|at| map.archive.word(at) == b":" && map.archive.place(at).column() == 1)
    };
    let is_call = |&cell: &usize| {
        matches!(system.vm.instruction(cell), Some(Instruction::Call(_) | Instruction::Host(_)))
    };
    let cell: usize = paths.states.keys().copied().filter(is_call).find(starts_line)?;
    let diagnostic = Diagnostic::warning(format!("{name} has no `;` before this `:`"));
    Some(Warning { cell: Some(cell), diagnostic })
}
