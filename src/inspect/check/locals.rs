//! Finds mistakes with locals and loop indexes.

use super::comment::Comment;
use super::paths::Paths;
use super::state::{Doubt, State};
use super::verdict::Warning;
use crate::diagnostic::report::Diagnostic;
use crate::diagnostic::text::abridged;
use crate::outer::map::archive::{TextOffset, is_blank};
use crate::outer::names::table::NAMELESS;
use crate::outer::rules::WordSet;
use crate::vm::instruction::{Instruction, Op};
use crate::vm::stack::{FRAME_CELLS, LOOP_CELLS, Stack};
use crate::words::System;

/// The beginnings of the names that say that a local is unused on purpose.
const UNUSED: [&str; 4] = ["_", "unused", "dummy", "ignore"];

/// Returns each operation of a word, with the greatest depth that `stack` is known to have there.
fn operations<'a>(
    system: &'a System,
    paths: &'a Paths,
    stack: Stack,
) -> impl Iterator<Item = (usize, Op, i32)> + 'a {
    let depth =
        move |state: &State| if state.doubt == Doubt::Everything { i32::MAX } else { state.depth(stack) };
    paths.states.iter().filter_map(move |(&cell, states)| match system.vm.instruction(cell)? {
        Instruction::Op(op) => Some((cell, op, states.iter().map(depth).max()?)),
        _ => None,
    })
}

/// In the family a word may use its caller's loop index, but in standard Forth it may not.
pub fn on_indexes(system: &System, paths: &Paths, name: &str) -> Option<Warning> {
    let lacks_loop = |&(_, op, depth): &(usize, Op, i32)| {
        matches!((op, depth / LOOP_CELLS as i32), (Op::Index, ..1) | (Op::OuterIndex, ..2))
    };
    let (cell, op, _) = operations(system, paths, Stack::Loop).find(lacks_loop)?;
    let loops: &str = if op == Op::Index { "any loop" } else { "two nested loops" };
    let diagnostic = Diagnostic::warning(format!("this `{}` in {name} is outside {loops}", op.doc().name));
    (system.outer.rules().words == WordSet::Standard).then_some(Warning { cell: Some(cell), diagnostic })
}

/// Finds x, y or z used as a word's own temporary without `+L`. A word that only reads or updates such a local is
/// working on its caller's frame on purpose.
pub fn on_frames(system: &System, paths: &Paths, comment: &Comment, name: &str) -> Option<Warning> {
    let (mut stores, mut is_read): ([Option<(usize, Op)>; FRAME_CELLS], [bool; FRAME_CELLS]) =
        Default::default();
    let mut unframed = operations(system, paths, Stack::Locals).filter(|&(.., depth)| depth == 0);
    let (cell, op) = unframed.find_map(|(cell, op, _)| match op {
        Op::XStore | Op::YStore | Op::ZStore if !is_read[op.local_depth()] => {
            stores[op.local_depth()].get_or_insert((cell, op));
            None
        }
        Op::XFetch | Op::YFetch | Op::ZFetch | Op::XFetchInc | Op::YFetchInc | Op::ZFetchInc => {
            is_read[op.local_depth()] = true;
            stores[op.local_depth()]
        }
        _ => None,
    })?;
    let diagnostic = Diagnostic::warning(format!(
        "this `{}` in {name} has no `+L`, so it changes the caller's local",
        op.doc().name
    ))
    .with_hint("if that is intended, put `L:` in the stack comment");
    (!comment.excuses_locals).then_some(Warning { cell: Some(cell), diagnostic })
}

/// Returns the words of a source text with their offsets, leaving out comments.
fn code_words(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let (mut offset, mut closer): (usize, Option<u8>) = (0, None);
    text.split_inclusive(is_blank).filter_map(move |piece| {
        let (start, word): (usize, &[u8]) = (offset, piece.trim_ascii_end());
        offset += piece.len();
        closer = closer.or(match word {
            b"(" => Some(b')'),
            b"\\" => Some(b'\n'),
            _ => None,
        });
        let is_code: bool = closer.is_none() && !word.is_empty();
        closer.take_if(|closer| piece.contains(closer));
        is_code.then_some((start, word))
    })
}

/// Finds a named local that the definition never reads. Any later mention but a store counts as a read, because a
/// local can be used in many ways, such as by its address or in a closure.
pub fn unread(system: &System, paths: &Paths, end: usize, name: &str) -> Option<Diagnostic> {
    let (map, archive) = (&system.outer.map, &system.outer.map.archive);
    let declarations = operations(system, paths, Stack::Locals).filter(|&(_, op, _)| op == Op::ToLocal);
    let mut declarations: Vec<(TextOffset, usize)> = declarations
        .filter_map(|(cell, ..)| map.word_at(cell).map(|(position, cells)| (position, cells.end)))
        .collect();
    declarations.dedup();
    declarations.into_iter().find_map(|(position, after)| {
        let last: TextOffset = map.words_from(after - 1).take_while(|(_, cells)| cells.start < end).last()?.0;
        let text: &[u8] = archive.rest(position).get(..last.checked_sub(position)? as usize)?;
        let words: Vec<(usize, &[u8])> = code_words(text).collect();
        let is_unread = |local: &&[u8]| {
            let mentions = words
                .windows(2)
                .filter(|pair| pair[1].1.to_ascii_lowercase().ends_with(&local.to_ascii_lowercase()));
            let is_use = |pair: &&[(usize, &[u8])]| {
                let prefix: &[u8] = &pair[1].1[..pair[1].1.len() - local.len()];
                matches!(prefix, b"" | b"`" | b"<") && !pair[0].1.eq_ignore_ascii_case(b"to")
            };
            *local != NAMELESS
                && !UNUSED.iter().any(|start| local.starts_with(start.as_bytes()))
                && mentions.filter(is_use).count() == 1
        };
        // A local of an earlier declaration is in scope too, and its one mention here is a read.
        let new: usize = map
            .locals_at(after)
            .count()
            .saturating_sub(map.locals_at(map.word_at(after - 1)?.1.start).count());
        let local: &[u8] = map.locals_at(after).take(new).filter(is_unread).last()?;
        let offset: usize = words.iter().find(|(_, word)| word.eq_ignore_ascii_case(local))?.0;
        let diagnostic =
            Diagnostic::warning(format!("the local `{}` of {name} is never read", abridged(local)))
                .with_hint("if that is intended, start its name with `_`");
        Some(diagnostic.at(Some(archive.place(position + offset as TextOffset))))
    })
}
