//! The checker, which warns about code that has been compiled. When it cannot be sure of a mistake, it stays silent.

mod comment;
mod definition;
mod effects;
mod locals;
mod names;
mod outline;
mod parts;
mod paths;
mod state;
mod values;
mod verdict;

use std::collections::BTreeSet;
use std::ops::Range;

use definition::{Definition, Findings};
use effects::Effects;
pub use outline::{Outline, corrected};
use paths::Knowledge;
use state::State;

use super::calls::naming::{place_of_word, role};
use crate::base::cell::ToUsize;
use crate::diagnostic::error::Result;
use crate::diagnostic::frame::Role;
use crate::diagnostic::place::Place;
use crate::diagnostic::report::Diagnostic;
use crate::diagnostic::text::abridged;
use crate::outer::compile::code_space::body;
use crate::outer::map::progress::Notice;
use crate::outer::names::notes::JOINT;
use crate::outer::source::parse;
use crate::outer::variables::HERE;
use crate::vm::Vm;
use crate::vm::dictionary::entries::{Entry, Key};
use crate::vm::instruction::{Instruction, Op};
use crate::vm::layout::LAST;
use crate::vm::stack::{FRAME_CELLS, Stack};
use crate::words::System;

/// The most words that are checked after an error, and the most warnings that become its notes.
const SUSPECTS: usize = 64;
const NOTES: usize = 3;

#[derive(Default)]
pub struct Checker {
    knowledge: Knowledge,
    /// The first cell of the word that was checked last. If the next word starts at or below this cell, code
    /// has been replaced, and `knowledge` is stale.
    newest: Option<usize>,
    /// The first cells of the words that have had a warning.
    warned: BTreeSet<usize>,
    /// For an analysis, the outlines that have not been taken yet.
    outlines: Option<Vec<Outline>>,
    ignores_redefinitions: bool,
}

/// Returns true if the code of `word`, or of the words that it reaches through at most `calls` nested calls, has an
/// instruction that passes `test`.
fn reaches(vm: &Vm, word: usize, calls: usize, test: &dyn Fn(Instruction) -> bool) -> bool {
    const LONGEST: usize = 24;
    let leads_there = |it: Instruction| matches!(it, Instruction::Call(callee) if calls > 0 && reaches(vm, callee.to_usize(), calls - 1, test));
    body(vm, word).take(LONGEST).any(|it| test(it) || leads_there(it))
}

/// Returns true if the next word of the source may still change the flags of the newest word, as `immediate` does.
/// Such a word finds the newest entry and stores a byte. It may also come after a comment.
fn may_change_flags(System { vm, outer, host_words, .. }: &mut System) -> Result<bool> {
    const CALLS: usize = 3;
    let next: &[u8] = parse::peek(vm, &mut outer.sources)?;
    let finds_newest = |it: Instruction| match it {
        Instruction::Host(number) => host_words.get(number).is_some_and(|word| word.doc.name == "(newest)"),
        _ => it == Instruction::Literal(LAST.address() as i64),
    };
    let changes_flags = |entry: Entry| {
        let word: usize = entry.token.to_usize();
        reaches(vm, word, CALLS, &|it| it == Instruction::Op(Op::CStore))
            && reaches(vm, word, CALLS, &finds_newest)
    };
    Ok(matches!(next, b"\\" | b"(") || outer.names.find(vm, next).is_some_and(changes_flags))
}

fn refresh(System { vm, outer, .. }: &mut System) -> Result<()> {
    outer.record(vm);
    vm.refresh_index_by(Key::Token).and_then(|()| vm.refresh_index_by(Key::Body))
}

/// Returns the program's own named definitions, newest first.
fn own_definitions(system: &System) -> impl Iterator<Item = (Entry, Range<usize>)> {
    let mut end: usize = system.vm.get(HERE).to_usize().min(system.vm.layout().scratch());
    let entries = system.vm.entries().take_while(|entry| (entry.address as i64) < system.boot.booted().last);
    entries.filter_map(move |entry| {
        let start: usize = Some(entry.token.to_usize())
            .filter(|&start| start < end && start as i64 >= system.boot.booted().here)?;
        let cells = start..std::mem::replace(&mut end, start);
        (system.outer.map.word_starting_at(start).is_some() && role(system, start) == Some(Role::Own))
            .then_some((entry, cells))
    })
}

/// Checks finished definitions, oldest first.
fn examine(
    system: &System,
    mut chosen: Vec<(Entry, Range<usize>)>,
) -> impl Iterator<Item = (usize, Findings)> {
    let mut checker = Checker::default();
    chosen.sort_unstable_by_key(|(_, cells)| cells.start);
    chosen.into_iter().map(move |(entry, cells)| {
        let comment: Vec<u8> = Effects::new(system).text_of(entry);
        (cells.start, checker.check_definition(system, &Definition { entry: Some(entry), cells, comment }))
    })
}

/// Returns a remark for each of the program's definitions whose code the checker cannot compare with a stack comment.
pub fn unchecked(system: &mut System) -> Result<Vec<Diagnostic>> {
    refresh(system)?;
    let all: Vec<_> = own_definitions(system).collect();
    system.vm.meter_mut().spend(all.iter().map(|(_, cells)| cells.len() as u64).sum())?;
    Ok(examine(system, all).filter_map(|(_, findings)| findings.unchecked).collect())
}

/// Checks the words that hold the cells `sites`, where an error has happened, and the words that those call. Returns
/// the warnings nearest to the error, except those that `checker` has given already.
pub fn after_error(system: &mut System, checker: Option<&Checker>, sites: &[usize]) -> Vec<Diagnostic> {
    if sites.is_empty() || refresh(system).is_err() {
        return Vec::new();
    }
    let (all, mut waiting): (Vec<_>, Vec<usize>) = (own_definitions(system).collect(), sites.to_vec());
    let (mut chosen, mut done): (Vec<(Entry, Range<usize>)>, usize) = (Vec::new(), 0);
    while let Some(&cell) = waiting.get(done).filter(|_| chosen.len() < SUSPECTS) {
        done += 1;
        let found = all
            .get(all.partition_point(|(_, cells)| cells.start > cell))
            .filter(|(_, cells)| cells.contains(&cell));
        let Some((entry, cells)) = found.filter(|(_, cells)| chosen.iter().all(|(_, other)| other != cells))
        else {
            continue;
        };
        let code = system.vm.instructions(cells.start).take_while(|&(cell, _)| cell < cells.end);
        waiting.extend(code.filter_map(|(_, it)| {
            if let Instruction::Call(word) = it { Some(word.to_usize()) } else { None }
        }));
        chosen.push((*entry, cells.clone()));
    }
    let is_new = |start: usize| checker.is_none_or(|checker| !checker.warned.contains(&start));
    let nearest_first: Vec<usize> = chosen.iter().map(|(_, cells)| cells.start).collect();
    let found: Vec<(usize, Findings)> = examine(system, chosen).filter(|&(start, _)| is_new(start)).collect();
    let in_order = nearest_first.iter().filter_map(|start| found.iter().find(|(own, _)| own == start));
    in_order.flat_map(|(_, findings)| &findings.warnings).take(NOTES).cloned().collect()
}

impl Checker {
    pub fn for_analysis(reports_redefinitions: bool) -> Self {
        Self { outlines: Some(Vec::new()), ignores_redefinitions: !reports_redefinitions, ..Self::default() }
    }

    pub fn take_outlines(&mut self) -> Vec<Outline> {
        self.outlines.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Checks the events that the text interpreter has recorded since the last call, and reports any warnings.
    #[cold]
    pub fn check(&mut self, system: &mut System) -> Result<()> {
        if !system.outer.recorder.has_notices() {
            return Ok(());
        }
        system.vm.refresh_index()?;
        if system.outer.recorder.has_closed_last() && may_change_flags(system)? {
            return Ok(());
        }
        system.outer.recorder.take_notices().into_iter().try_for_each(|notice| match notice {
            Notice::Defined(_) if self.ignores_redefinitions => Ok(()),
            Notice::Defined(entry) => names::check_name(system, entry),
            Notice::Closed { entry, cells, comments } => {
                refresh(system)?;
                let (entry, comment) =
                    (entry.map(|it| system.vm.entry_at(it)), comments.join(JOINT.as_bytes()));
                let (start, findings) =
                    (cells.start, self.check_definition(system, &Definition { entry, cells, comment }));
                self.outlines.iter_mut().zip(findings.outline).for_each(|(all, outline)| all.push(outline));
                findings.warnings.into_iter().try_for_each(|warning| {
                    self.warned.insert(start);
                    let place: Option<Place> =
                        warning.place().is_none().then(|| system.outer.sources.place(&system.vm)).flatten();
                    system.world.report(&warning.at(place))
                })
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

    fn check_definition(&mut self, system: &System, definition: &Definition) -> Findings {
        let start: usize = definition.cells.start;
        if self.newest.replace(start).is_none_or(|newest| start <= newest) || self.knowledge.is_large() {
            self.start_over(system);
        }
        self.warned.split_off(&start);
        definition::check(system, &mut self.knowledge, definition, self.outlines.is_some())
    }
}
