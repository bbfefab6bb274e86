//! The stack comments of other words, which the checker trusts where it cannot follow their code.

use std::cell::OnceCell;

use super::comment::{Comment, Declared, DialectFeatures, is_token};
use super::parts::{comments_after, declared_effect};
use crate::base::cell::ToUsize;
use crate::diagnostic::frame::Role;
use crate::inspect::calls::naming::role;
use crate::inspect::help::manual::Manual;
use crate::outer::flag;
use crate::vm::dictionary::entries::{Entry, Key};
use crate::vm::instruction::{Instruction, Op};
use crate::words::System;

/// Reads stack comments. The caller must have refreshed the dictionary's index by tokens and by bodies.
pub struct Effects<'a> {
    system: &'a System,
    manual: OnceCell<Manual<'a>>,
}

impl<'a> Effects<'a> {
    pub fn new(system: &'a System) -> Self {
        Self { system, manual: OnceCell::new() }
    }

    /// Returns true if the code at a cell is qwc's own, whose stack comments are exact.
    pub fn is_bundled(&self, cell: usize) -> bool {
        let is_boot_from_disk: bool =
            self.system.boot.is_custom() && (cell as i64) < self.system.boot.booted().here;
        matches!(role(self.system, cell), None | Some(Role::Supplied)) && !is_boot_from_disk
    }

    pub fn entry_of(&self, word: usize) -> Option<Entry> {
        self.system.vm.entries_by(Key::Token, word as i64, 0).next_back()
    }

    /// Returns the text of a word's stack comments.
    pub fn text_of(&self, entry: Entry) -> Vec<u8> {
        let (outer, start): (_, usize) = (&self.system.outer, entry.token.to_usize());
        if self.is_bundled(start) {
            return self.manual.get_or_init(|| Manual::new(self.system)).describe(entry).effect.into();
        }
        let after_name =
            || comments_after(&outer.map, outer.map.archive.next_word(outer.map.definer(entry)?)?);
        let note: Option<Vec<u8>> = outer.names.whole_note(entry.address).map(Vec::from);
        note.or_else(|| declared_effect(&outer.map, start)).or_else(after_name).unwrap_or_default()
    }

    pub fn parse(&self, text: &[u8]) -> Comment {
        Comment::joined(text, DialectFeatures { has_doubles: self.system.outer.rules().has_doubles })
    }

    /// Returns a word's stack comment if the comment can stand in for the word's code. `uses_floats` tells whether the
    /// code is known to use the float stack.
    pub fn trusted(&self, entry: Entry, uses_floats: bool) -> Option<Comment> {
        let comment: Comment = self.parse(&self.text_of(entry));
        let is_fixed: bool = matches!(
            (comment.data, comment.floats),
            (Declared::Fixed(_), Declared::Fixed(_) | Declared::Nothing)
                | (Declared::Nothing, Declared::Fixed(_))
        );
        // Many programs list floats among the cells, and leave out what an execution token takes and leaves.
        let hides_floats: bool =
            (uses_floats || comment.names_floats) && matches!(comment.floats, Declared::Nothing);
        let map = &self.system.outer.map;
        let mut locals =
            map.word_at(entry.token.to_usize()).into_iter().flat_map(|(_, cells)| map.locals_at(cells.end));
        let takes_token: bool =
            comment.excuses_returns || locals.any(|name| str::from_utf8(name).is_ok_and(is_token));
        let is_exact: bool = comment.is_exact() && !takes_token && !hides_floats;
        Some(comment).filter(|it| {
            is_fixed && !it.has_return_effect && (is_exact || self.is_bundled(entry.token.to_usize()))
        })
    }

    /// Returns the inline word, such as a deferred word, whose whole code pushes `address` and calls `callee`.
    pub fn accessor(&self, address: i64, callee: usize) -> Option<Entry> {
        let vm = &self.system.vm;
        let code = [Instruction::Call(callee as i64), Instruction::Op(Op::Exit)];
        let is_it =
            |entry: &Entry| vm.instructions(entry.token.to_usize()).skip(1).take(2).map(|it| it.1).eq(code);
        vm.entries_by(Key::Body, address, 0).filter(|entry| entry.is(flag::INLINE)).find(is_it)
    }

    /// Returns the word that an embedding program has defined for the closure with this number.
    pub fn closure(&self, number: usize) -> Option<Entry> {
        let vm = &self.system.vm;
        vm.entries()
            .filter(|entry| vm.instruction(entry.token.to_usize()) == Some(Instruction::Host(number)))
            .last()
    }
}
