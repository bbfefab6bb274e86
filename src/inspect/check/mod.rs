//! The checker, which warns about code that has just been compiled. When it cannot be sure of a mistake, it
//! stays silent.

mod comment;
mod parts;
mod paths;
mod state;
mod verdict;

use comment::{Comment, Declared, DialectFeatures};
use parts::{Part, declared_effect, parts};
use paths::{Explorer, Knowledge, Paths, doubtful, promised};
use state::{Doubt, State};
use verdict::Warning;

use super::calls::naming::place_of_word;
use crate::base::cell::ToUsize;
use crate::diagnostic::error::Result;
use crate::diagnostic::place::Place;
use crate::diagnostic::report::Diagnostic;
use crate::diagnostic::text::abridged;
use crate::outer::compile::code_space::body;
use crate::outer::map::archive::{Archive, Kind, TextOffset, file_name};
use crate::outer::map::progress::Notice;
use crate::outer::names::table::NAMELESS;
use crate::outer::names::{search_order, transients};
use crate::outer::source::parse;
use crate::vm::Vm;
use crate::vm::dictionary::entries::Entry;
use crate::vm::instruction::{Instruction, Op};
use crate::vm::stack::{FRAME_CELLS, Stack};
use crate::words::System;

#[derive(Default)]
pub struct Checker {
    knowledge: Knowledge,
    /// The first cell of the word that was checked last. If the next word starts at or below this cell, code
    /// has been replaced, and `knowledge` is stale.
    newest: Option<usize>,
}

/// The kind of a definition, as set by the word that follows its `;`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum DefinitionKind {
    Plain,
    /// An immediate word. Its stack comment describes the code that it compiles, not its own effect.
    Immediate,
    /// An inline or compile-only word. It acts as a part of its callers, and need not balance by itself.
    Part,
}

/// Returns true if `word` is `wanted`, or reaches `wanted` through at most `calls` nested calls.
fn uses(vm: &Vm, word: usize, wanted: usize, calls: usize) -> bool {
    let leads_there = |it: Instruction| matches!(it, Instruction::Call(callee) if uses(vm, callee.to_usize(), wanted, calls - 1));
    word == wanted || (calls > 0 && body(vm, word).any(leads_there))
}

/// Peeks at the word after the `;` to find the kind of the definition. A word that calls `immediate` or
/// `inline` counts as well.
fn finish(System { vm, outer, .. }: &mut System) -> Result<DefinitionKind> {
    const CALLS: usize = 2;
    let next: Option<Entry> = parse::peek(vm, &mut outer.sources).map(|next| outer.names.find(vm, next))?;
    let is = |name: &str| {
        next.zip(outer.names.find(vm, name.as_bytes()))
            .is_some_and(|(next, it)| uses(vm, next.token.to_usize(), it.token.to_usize(), CALLS))
    };
    Ok(match () {
        _ if is("immediate") => DefinitionKind::Immediate,
        _ if is("inline") || is("compile-only") || is("restrict") => DefinitionKind::Part,
        _ => DefinitionKind::Plain,
    })
}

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

fn check_name(system: &mut System, new: Entry) -> Result<()> {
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

impl Checker {
    /// Checks the events that the text interpreter has recorded since the last call, and reports any
    /// warnings.
    #[cold]
    pub fn check(&mut self, system: &mut System) -> Result<()> {
        let notices: Vec<Notice> = system.outer.recorder.take_notices();
        system.vm.refresh_index()?;
        notices.into_iter().try_for_each(|notice| match notice {
            Notice::Defined(entry) => check_name(system, entry),
            Notice::Closed { entry, start, comments } => {
                self.check_definition(system, entry, start, &comments)
            }
            Notice::FallsThrough(entry) => {
                let message = format!(
                    "`{}` has no `;`, and runs on into the next definition",
                    abridged(system.vm.name(entry))
                );
                let place: Option<Place> = place_of_word(system, system.vm.load(entry).to_usize());
                system.world.report(&Diagnostic::warning(message).at(place))
            }
            Notice::Fraction(place) => {
                let hint: &str =
                    "a float ends with `e`, as in `1.5e`; write a double-cell integer with its dot last";
                system.world.report(
                    &Diagnostic::warning("a number with a dot is a double-cell integer, not a float")
                        .at(place)
                        .with_hint(hint),
                )
            }
        })
    }

    /// Discards everything that is known about words, since it may be stale.
    ///
    /// Some dialects define `-L` in Forth. That definition pops a locals frame only after a test of the
    /// stack's depth, which the checker cannot follow, so the effect of `-L` is assumed.
    fn start_over(&mut self, System { vm, boot, .. }: &System) {
        self.knowledge = Knowledge::default();
        let lacks_frames: bool = !vm.encoding().primitives().contains(&Op::Unframe);
        if let Some(entry) = vm.named(b"-L").find(|entry| lacks_frames && entry.token < boot.booted().here) {
            let mut ending = State::default();
            ending.shift(Stack::Locals, -(FRAME_CELLS as i32));
            self.knowledge.assumed.insert(entry.token.to_usize(), ending);
        }
    }

    fn check_definition(
        &mut self,
        system: &mut System,
        entry: Option<usize>,
        start: usize,
        comments: &[Vec<u8>],
    ) -> Result<()> {
        if self.newest.replace(start).is_none_or(|newest| start <= newest) || self.knowledge.is_large() {
            self.start_over(system);
        }
        let finish: DefinitionKind = finish(system)?;
        let usage = DialectFeatures { has_doubles: system.outer.rules().has_doubles };
        let declared: Option<Vec<u8>> =
            comments.is_empty().then(|| declared_effect(&system.outer.map, start)).flatten();
        let comment = Comment::new(comments.iter().chain(&declared).map(Vec::as_slice), usage);
        let name: String =
            entry.map_or("this definition".into(), |entry| format!("`{}`", abridged(system.vm.name(entry))));
        self.check_code(system, start, &comment, &name, finish)?;
        for Part { start, is_does, comment } in parts(&system.outer.map, start) {
            let comment = Comment::new(comment.as_deref(), usage);
            let (comment, what): (Comment, &str) = if is_does {
                (comment.given_address(), "the `does>` part of")
            } else {
                (comment, "a quotation in")
            };
            self.check_code(system, start, &comment, &format!("{what} {name}"), DefinitionKind::Plain)?;
        }
        Ok(())
    }

    fn check_code(
        &mut self,
        system: &mut System,
        start: usize,
        comment: &Comment,
        name: &str,
        finish: DefinitionKind,
    ) -> Result<()> {
        // A recursive call is assumed to do what the stack comment says.
        let is_exact: bool =
            matches!(comment.data, Declared::Fixed(promise) if promise.change.least == promise.change.most);
        let own: State =
            if is_exact && !comment.has_alternatives { promised(comment) } else { doubtful(Doubt::Data) };
        self.knowledge.assumed.insert(start, own);
        let paths: Paths =
            Explorer::new(system, &mut self.knowledge).explore(start, Default::default()).unwrap_or_default();
        let warning: Option<Warning> = (finish == DefinitionKind::Plain)
            .then(|| verdict::on_balance(&system.vm, &paths, comment, name))
            .flatten()
            .or_else(|| {
                verdict::on_depths(&system.vm, &paths, comment, name)
                    .filter(|_| finish != DefinitionKind::Immediate)
            });
        // After a warning, the word's effect counts as unknown. That spares its callers warnings that would
        // only follow from this one.
        if warning.is_some() {
            self.knowledge.assumed.insert(start, doubtful(Doubt::Everything));
        } else if !paths.calls_itself {
            self.knowledge.assumed.remove(&start);
        } else if !paths.endings().all(|(_, state)| state.is_sure()) {
            self.knowledge.assumed.insert(start, doubtful(Doubt::Data));
        }
        let Some(Warning { cell, diagnostic }) = warning else { return Ok(()) };
        let exact: Option<Place> = cell
            .and_then(|cell| system.outer.map.word_at(cell))
            .map(|(it, _)| system.outer.map.archive.place(it));
        let place: Option<Place> =
            exact.or_else(|| place_of_word(system, start)).or_else(|| system.outer.sources.place(&system.vm));
        system.world.report(&diagnostic.at(place))
    }
}
