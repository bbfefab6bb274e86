//! Checks one definition, with its quotations and its `does>` part.

use std::ops::Range;

use super::comment::{Comment, Declared};
use super::effects::Effects;
use super::outline::Outline;
use super::parts::{Part, declared_effect, parts};
use super::paths::{Explorer, Knowledge, Paths, doubtful, promised};
use super::state::{Doubt, State};
use super::verdict::{self, Warning};
use super::{locals, names, values};
use crate::diagnostic::place::Place;
use crate::diagnostic::report::Diagnostic;
use crate::diagnostic::text::abridged;
use crate::inspect::calls::naming::{place_of_cell, place_of_word};
use crate::outer::flag;
use crate::vm::dictionary::entries::Entry;
use crate::words::System;

pub struct Definition {
    pub entry: Option<Entry>,
    /// The definition's code, which may be followed here by that of nameless definitions.
    pub cells: Range<usize>,
    /// The stack comments, joined as in a note.
    pub comment: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Plain,
    /// An immediate word. Its stack comment describes the code that it compiles, not its own effect.
    Immediate,
    /// An inline or compile-only word. It acts as a part of its callers, and need not balance by itself.
    Part,
}

/// The results of checking a definition.
#[derive(Default)]
pub struct Findings {
    pub warnings: Vec<Diagnostic>,
    /// Why the code could not be compared with a stack comment, if it could not.
    pub unchecked: Option<Diagnostic>,
    pub outline: Option<Outline>,
}

struct Code<'a> {
    cells: Range<usize>,
    comment: Comment,
    name: &'a str,
    kind: Kind,
}

pub fn check(
    system: &System,
    knowledge: &mut Knowledge,
    Definition { entry, cells, comment }: &Definition,
    wants_outline: bool,
) -> Findings {
    let (effects, map, mut findings) = (Effects::new(system), &system.outer.map, Findings::default());
    findings.outline = wants_outline.then(|| Outline {
        entry: entry.map(|it| it.address),
        cells: cells.clone(),
        ..Outline::default()
    });
    let name: String =
        entry.map_or("this definition".into(), |it| format!("`{}`", abridged(system.vm.name(it.address))));
    let kind: Kind = match entry {
        Some(entry) if entry.is(flag::IMMEDIATE) => Kind::Immediate,
        Some(entry) if entry.is(flag::INLINE) || entry.is(flag::COMPILE_ONLY) => Kind::Part,
        _ => Kind::Plain,
    };
    let declared: Option<Vec<u8>> = comment.is_empty().then(|| declared_effect(map, cells.start)).flatten();
    let mut comment: Comment = effects.parse(declared.as_ref().unwrap_or(comment));
    knowledge.has_seen_float_comment |= matches!(comment.floats, Declared::Fixed(_));
    comment.is_among_float_comments = knowledge.has_seen_float_comment;
    let code = Code { cells: cells.clone(), comment, name: &name, kind };
    check_code(system, &effects, knowledge, &code, &mut findings);
    let unchecked: Option<Diagnostic> = findings.unchecked.take();
    for Part { start, is_does, comment } in parts(map, cells.clone()) {
        let (comment, what): (Comment, &str) = match is_does {
            true => (effects.parse(&comment).given_address(), "the `does>` part of"),
            false => (effects.parse(&comment), "a quotation in"),
        };
        let code =
            Code { cells: start..cells.end, comment, name: &format!("{what} {name}"), kind: Kind::Plain };
        check_code(system, &effects, knowledge, &code, &mut findings);
    }
    Findings { unchecked, ..findings }
}

fn check_code(
    system: &System,
    effects: &Effects,
    knowledge: &mut Knowledge,
    code: &Code,
    findings: &mut Findings,
) {
    let Code { cells, comment, name, kind } = code;
    let (start, is_plain): (usize, bool) = (cells.start, *kind == Kind::Plain);
    // A recursive call is assumed to do what the stack comment says.
    let own: State = if comment.is_exact() && matches!(comment.data, Declared::Fixed(_)) {
        promised(comment)
    } else {
        doubtful(Doubt::Data)
    };
    knowledge.assumed.insert(start, own);
    let explored: Option<Paths> =
        Explorer::new(system, effects, knowledge).explore(start, Default::default());
    let is_too_large: bool = explored.is_none();
    let mut paths: Paths = explored.unwrap_or_default();
    paths.settle_choice();
    findings.outline.iter_mut().for_each(|outline| outline.add(&paths, comment));
    let on_stacks: Option<Warning> =
        is_plain.then(|| verdict::on_balance(&system.vm, &paths, comment, name)).flatten().or_else(|| {
            verdict::on_depths(&system.vm, &paths, comment, name).filter(|_| *kind != Kind::Immediate)
        });
    // After a warning, the word's effect counts as unknown. That spares its callers warnings that would only follow
    // from this one.
    if on_stacks.is_some() {
        knowledge.assumed.insert(start, doubtful(Doubt::Everything));
    } else if !paths.calls_itself {
        knowledge.assumed.remove(&start);
    } else if !paths.endings().all(|(_, state)| state.is_sure()) && !comment.is_exact() {
        knowledge.assumed.insert(start, doubtful(Doubt::Data));
    }
    let own_place = || place_of_word(system, start);
    let placed = |Warning { cell, diagnostic }: Warning| {
        diagnostic.at(cell.and_then(|it| place_of_cell(system, it)).or_else(own_place))
    };
    findings.unchecked = why_unchecked(system, &paths, code, is_too_large)
        .filter(|_| on_stacks.is_none())
        .map(|(reason, place)| {
            Diagnostic::information(format!("{name} is not checked: {reason}")).at(place.or_else(own_place))
        });
    // These mistakes are often the cause of a wrong depth, and have the more exact location.
    let cause = names::on_colons(system, &paths, name).or_else(|| values::on_values(system, effects, &paths));
    let warning: Option<Warning> = cause.or(on_stacks).or_else(|| {
        is_plain.then(|| {
            locals::on_indexes(system, &paths, name)
                .or_else(|| locals::on_frames(system, &paths, comment, name))
        })?
    });
    findings.warnings.extend(warning.map(placed).or_else(|| locals::unread(system, &paths, cells.end, name)));
}

fn why_unchecked(
    system: &System,
    paths: &Paths,
    code: &Code,
    is_too_large: bool,
) -> Option<(String, Option<Place>)> {
    let reason: &str = match (code.comment.data, code.comment.floats) {
        _ if code.kind == Kind::Immediate => "it is immediate",
        _ if is_too_large => "it has too many paths",
        (Declared::Vague, _) | (_, Declared::Vague | Declared::Choices(_)) => {
            "its stack comment gives no fixed effect"
        }
        _ if let Some(cell) =
            paths.first_doubt.filter(|_| !paths.endings().all(|(_, state)| state.is_sure())) =>
        {
            let map = &system.outer.map;
            let word: String = map
                .word_at(cell)
                .map_or("a word".into(), |(at, _)| format!("`{}`", abridged(map.archive.word(at))));
            return Some((format!("{word} has no known, fixed effect here"), place_of_cell(system, cell)));
        }
        _ if paths.endings().any(|(_, state)| !state.is_sure()) => "the depth of the stack varies",
        (Declared::Nothing, Declared::Nothing) => "it has no stack comment",
        _ => return None,
    };
    Some((reason.into(), None))
}
