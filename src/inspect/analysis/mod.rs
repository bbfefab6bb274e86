//! Analysis, which loads a program in a closed machine and records what each word of its files means.
//!
//! The driver calls the `Analyst` before each word of source, and when an error reaches a file. What has changed between
//! two calls is the work of the word between them, which is a *step*.

mod allowance;
mod describing;
pub mod host;
mod index;
mod layout;
mod mistakes;
mod recovery;
pub mod results;
mod step;

use std::ops::Range;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use allowance::Allowance;
use host::Inbox;
use index::Index;
use layout::Layout;
use mistakes::Mistakes;
use recovery::{Broken, TRAPPED};
use results::{Analysis, Home, SourceFile, Span, TokenKind};
use step::{Snapshot, Step, words_in};

use super::check::Checker;
use super::help::manual::Manual;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::host::source_files::normalized;
use crate::outer::compile::definitions;
use crate::outer::flag;
use crate::outer::source::parse;
use crate::outer::source::text::Origin;
use crate::vm::dictionary::entries::Entry;
use crate::vm::stack::Stack;
use crate::words::System;

/// The words that an error counts as, since locating it is slow.
const WORDS_PER_ERROR: usize = 8;

/// A source that is being read.
struct Reading {
    serial: u32,
    /// The file's index and the address of its text, or None for a bundled library.
    file: Option<(usize, usize)>,
    /// False if the file has been read before, and so has its tokens already.
    is_first: bool,
    /// The step that has begun and not ended.
    step: Option<Step>,
    /// After an error outside a definition, the end of that line. Further errors before it are consequences.
    quiet_until: usize,
}

pub struct Analyst {
    analysis: Analysis,
    index: Index,
    layout: Layout,
    mistakes: Mistakes,
    inbox: Inbox,
    /// The files and libraries that are being read, outermost first, each with its depth among the sources.
    readings: Vec<(usize, Reading)>,
    broken: Option<Broken>,
    /// The entries that stand in for words which a failed line may have been meant to define.
    stand_ins: FxHashSet<usize>,
    allowance: Allowance,
    /// The file after which to stop.
    last_file: Option<PathBuf>,
    has_stopped: bool,
}

/// Returns the same path for most of the ways to name a file.
fn identity(path: &Path) -> PathBuf {
    normalized(&std::path::absolute(path).unwrap_or(path.into()))
}

fn stop() -> Error {
    Error::stop(ErrorKind::Interrupted)
}

impl Analyst {
    pub fn new(system: &mut System, inbox: Inbox, last_file: Option<&Path>) -> Self {
        system.outer.names.keep_found();
        let mut index = Index::default();
        index.catch_up(system, false);
        Self {
            analysis: Analysis { dialect: system.boot.dialect(), is_complete: true, ..Analysis::default() },
            index,
            layout: Layout::default(),
            mistakes: Mistakes::default(),
            inbox,
            readings: Vec::new(),
            broken: None,
            stand_ins: FxHashSet::default(),
            allowance: Allowance::default(),
            last_file: last_file.map(identity),
            has_stopped: false,
        }
    }

    /// Ends the previous step, checks what it has compiled, and begins the next step.
    pub fn before_word(&mut self, system: &mut System, checker: &mut Checker) -> Result<()> {
        system.vm.refresh_index()?;
        if !matches!(system.outer.sources.origin(), Some(Origin::File(_) | Origin::Library(_))) {
            // The words of an evaluated string count as looked up by the word that evaluates them.
            self.index.catch_up(system, true);
            let next: &[u8] = parse::peek(&system.vm, &mut system.outer.sources)?;
            let found: Option<Entry> = system.outer.names.find(&system.vm, next);
            system.outer.names.note_found(found);
            system.outer.recorder.take_notices();
            return Ok(());
        }
        self.allowance.renew(&mut system.vm, 1)?;
        self.follow_sources(system)?;
        self.end_step(system, None);
        if self.broken.as_ref().is_some_and(|broken| broken.has_ended(system)) {
            self.end_broken(system);
        }
        self.check(system, checker)?;
        self.begin_step(system)
    }

    fn check(&mut self, system: &mut System, checker: &mut Checker) -> Result<()> {
        checker.check(system)?;
        for outline in checker.take_outlines() {
            self.layout.add_depths(&mut self.analysis, &outline);
            if let Some((&symbol, effect)) =
                outline.entry.and_then(|it| self.index.symbols.get(&it)).zip(outline.effect)
            {
                self.analysis.symbols[symbol].effect = effect;
            }
        }
        self.take_requests(system);
        Ok(())
    }

    fn take_requests(&mut self, system: &System) {
        let requests = std::mem::take(&mut *self.inbox.open());
        self.mistakes.has_diverged |= requests.has_wanted_input || system.world.grants().has_refused();
        requests.reports.into_iter().for_each(|report| self.mistakes.add_report(&mut self.analysis, report));
    }

    /// Makes the last reading that of the top source.
    fn follow_sources(&mut self, system: &mut System) -> Result<()> {
        let depth: usize = system.outer.sources.depth();
        let Some(source) = system.outer.sources.top() else { return Ok(()) };
        let has_ended = |(own, reading): &mut (usize, Reading)| {
            *own > depth || (*own == depth && reading.serial != source.reading())
        };
        while let Some((_, reading)) = self.readings.pop_if(has_ended) {
            let path: Option<PathBuf> =
                reading.file.map(|(file, _)| identity(&self.analysis.files[file].path));
            self.has_stopped |= path.is_some() && path == self.last_file;
        }
        if self.has_stopped {
            return Err(stop());
        } else if self.readings.last().is_some_and(|(own, _)| *own == depth) {
            return Ok(());
        }
        let mut reading =
            Reading { serial: source.reading(), file: None, is_first: false, step: None, quiet_until: 0 };
        if let Origin::File(path) = source.origin() {
            let (text, files): (&[u8], &mut Vec<SourceFile>) =
                (&system.vm.bytes()[source.text()], &mut self.analysis.files);
            let name: PathBuf = identity(path);
            let known: Option<usize> =
                files.iter().position(|it| it.text.len() == text.len() && identity(&it.path) == name);
            (reading.file, reading.is_first) =
                (Some((known.unwrap_or(files.len()), source.text().start)), known.is_none());
            if known.is_none() {
                files.push(SourceFile::new(path.clone(), text));
            }
            self.allowance.note_file(text.len(), known.is_none());
        }
        self.readings.push((depth, reading));
        Ok(())
    }

    /// Returns the current file's index, and the text that the text interpreter can read before it needs a new line.
    fn unread(&self, System { vm, outer, .. }: &System) -> Option<(usize, Range<usize>)> {
        let (file, start): (usize, usize) = self.readings.last()?.1.file?;
        let (text, unread): (&str, Range<usize>) =
            (&self.analysis.files[file].text, outer.sources.unread(vm).ok()?);
        let [from, to] =
            [unread.start, unread.end].map(|address| text.floor_char_boundary(address.wrapping_sub(start)));
        Some((file, from..to.max(from)))
    }

    fn begin_step(&mut self, system: &mut System) -> Result<()> {
        let Some((file, unread)) = self.unread(system) else {
            // A library's words get no steps, but its use of the arguments counts.
            let next: &[u8] = parse::peek(&system.vm, &mut system.outer.sources)?;
            self.mistakes.has_diverged |= next == b"argc";
            return Ok(());
        };
        let Some(word) = words_in(&self.analysis.files[file].text, unread).next() else { return Ok(()) };
        if &self.analysis.files[file].text[word.clone()] == ":" {
            self.before_colon(system, file, &word)?;
        }
        let name: &[u8] = self.analysis.files[file].text[word.clone()].as_bytes();
        let is_hidden: bool = system.outer.rules().has_syntax
            && (matches!(name, b":" | b";") || index::is_number(system, name));
        let entry: Option<Entry> = system.outer.names.find(&system.vm, name).filter(|_| !is_hidden);
        // The machine has no arguments, so a program that looks at them takes another course than in a real run.
        self.mistakes.has_diverged |= entry.is_some_and(|it| it.address as i64 >= system.boot.booted().last)
            && name.windows(3).any(|part| part.eq_ignore_ascii_case(b"arg"));
        let found = entry.map(|entry| (entry, self.index.symbol_of(&mut self.analysis, system, entry)));
        if entry.is_some_and(|entry| self.stand_ins.contains(&entry.address)) && self.broken.is_none() {
            self.broken = Broken::innermost(system);
        }
        let (rest, is_immediate) =
            (self.analysis.files[file].text.len() - word.end, entry.is_some_and(|it| it.is(flag::IMMEDIATE)));
        self.allowance.adapt(&mut system.vm, is_immediate, rest, self.readings.len() == 1);
        let before = Snapshot::of(system);
        if let Some((_, reading)) = self.readings.last_mut() {
            reading.step =
                Some(Step { file, parsed: word.end..word.end, word, found, before, after: before });
        }
        Ok(())
    }

    /// A `:` ends the consequences of an error. In standard Forth, a `:` that starts a line shows that a `;` is missing, unless
    /// no new name follows, as in a definition that calls `:`.
    fn before_colon(&mut self, system: &mut System, file: usize, colon: &Range<usize>) -> Result<()> {
        self.readings.last_mut().into_iter().for_each(|(_, reading)| reading.quiet_until = 0);
        let source: &SourceFile = &self.analysis.files[file];
        let is_new = |name: Range<usize>| {
            let name: &[u8] = source.text[name].as_bytes();
            system.outer.names.find(&system.vm, name).is_none() && !index::is_number(system, name)
        };
        let has_new_name: bool =
            words_in(&source.text, colon.end..source.line(source.line_at(colon.end)).end)
                .next()
                .is_some_and(is_new);
        if has_new_name
            && system.outer.rules().seals_definitions
            && let Some(name) = self.open_name(system)
        {
            self.report_unended(system, name);
        }
        if has_new_name || !system.outer.rules().seals_definitions {
            self.end_broken(system);
        }
        system.vm.refresh_index()
    }

    /// Returns the name of the definition that is being compiled, unless that definition has had an error.
    fn open_name(&self, system: &System) -> Option<Span> {
        let open = self.index.open.filter(|_| self.broken.is_none() && system.outer.is_compiling(&system.vm));
        if let Home::File { name, .. } = &self.analysis.symbols[open?].home {
            Some(name.clone())
        } else {
            None
        }
    }

    /// Reports that the open definition, which has this name, lacks its `;`.
    fn report_unended(&mut self, system: &System, name: Span) {
        self.mistakes.add_unended(&mut self.analysis, name);
        self.broken = Broken::innermost(system);
    }

    /// Returns true if a step's word seems to be a new name: it follows a word such as `variable`, on a line that is
    /// not indented and does not start the open definition.
    fn seems_defined_here(&self, system: &System, step: &Step) -> bool {
        let file: &SourceFile = &self.analysis.files[step.file];
        let line: Range<usize> = file.line(file.line_at(step.word.start)).start..step.word.start;
        let mut words = words_in(&file.text, line.clone()).peekable();
        let is_top_level: bool =
            words.peek().is_some_and(|it| it.start == line.start && &file.text[it.clone()] != ":");
        let previous: Option<Entry> =
            words.last().and_then(|it| system.outer.names.find(&system.vm, file.text[it].as_bytes()));
        let takes_name = |entry: Entry| {
            let has_defined = |&symbol: &usize| self.analysis.symbols[symbol].is_defining;
            self.index.symbols.get(&entry.address).is_some_and(has_defined)
                || Manual::new(system).describe(entry).effect.contains("\"name\"")
        };
        is_top_level && previous.is_some_and(takes_name)
    }

    /// Completes the current step with what the word has parsed and done. Returns the step if it has ended in an `error`.
    fn end_step(&mut self, system: &mut System, error: Option<&Error>) -> Option<Step> {
        let position: Option<usize> = self.unread(system).map(|(_, unread)| unread.start);
        let (_, reading) = self.readings.last_mut()?;
        self.index.catch_up(system, reading.step.is_some() && reading.is_first);
        let looked_up: Vec<Entry> = system.outer.names.take_found();
        let mut step: Step = reading.step.take()?;
        let file: &SourceFile = &self.analysis.files[step.file];
        let parsed: &str = &file.text[step.word.end..position.unwrap_or(0).max(step.word.end)];
        let (is_blank, end) = (|it: char| it <= ' ', step.word.end + parsed.len());
        let start: usize = end - parsed.trim_start_matches(is_blank).len();
        step.parsed =
            if start < end { start..start + parsed.trim_matches(is_blank).len() } else { step.parsed };
        step.after = Snapshot::of(system);
        self.mistakes.note_skipped(file, &step);
        // A program can go back in its text, and the first meaning of a word is the one that is kept.
        if reading.is_first && file.tokens.last().is_none_or(|last| last.range.end <= step.word.start) {
            let was_open: Option<usize> = self.index.open;
            self.index.record(&mut self.analysis, system, &step, &looked_up, error.is_some());
            let starts_anew: bool = self.index.open.is_some() && self.index.open != was_open;
            self.layout.record(&mut self.analysis, &system.vm, &step, starts_anew, self.broken.is_some());
        }
        let meets_stand_in: bool = looked_up.iter().any(|entry| self.stand_ins.contains(&entry.address));
        if meets_stand_in && step.before.is_open && self.broken.is_none() {
            self.broken = Broken::innermost(system);
        } else if meets_stand_in && !step.before.is_open {
            (reading.quiet_until, self.mistakes.has_diverged) = (reading.quiet_until.max(step.end()), true);
        }
        Some(step)
    }

    fn end_broken(&mut self, system: &mut System) {
        let Some(broken) = self.broken.take() else { return };
        self.mistakes.has_diverged |= !broken.is_definition();
        self.layout.abandon(&mut self.analysis);
        // If memory is full, the word stays undefined.
        let entry: Option<usize> = broken.end(system).ok().flatten();
        self.index.catch_up(system, false);
        self.index.symbols.extend(entry.zip(self.index.open.take()));
        let _ = system.vm.refresh_index();
    }

    /// Reports an error that has reached a file, and prepares the machine for the file's next word. Fails if the
    /// analysis must end.
    pub fn recover(&mut self, system: &mut System, error: Error) -> Result<()> {
        if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::TimedOut) {
            return Err(error);
        }
        self.allowance.renew(&mut system.vm, WORDS_PER_ERROR)?;
        self.follow_sources(system)?;
        self.take_requests(system);
        system.vm.refresh_index()?;
        system.outer.sources.top().into_iter().for_each(|source| _ = source.replace_opener(None));
        let Some(step) = self.end_step(system, Some(&error)) else {
            // Only the end of a file is not part of any step.
            if self.broken.is_none() && error.kind() == ErrorKind::Throw {
                self.mistakes.add_unplaced(&mut self.analysis, &error);
            }
            self.index.end_locals(&mut self.analysis);
            self.broken = self.broken.take().or_else(|| Broken::innermost(system));
            self.end_broken(system);
            system.outer.abandon_constructs(&mut system.vm, 0);
            system.outer.set_compiling(&mut system.vm, false);
            return parse::skip_text(&mut system.vm, &mut system.outer.sources);
        };
        let file: &SourceFile = &self.analysis.files[step.file];
        let (word, line_end): (String, usize) =
            (file.text[step.word.clone()].into(), file.line(file.line_at(step.end())).end);
        if word.eq_ignore_ascii_case("bye") && !self.mistakes.has_diverged {
            self.has_stopped = true;
            return Err(stop());
        }
        let is_quiet: bool =
            self.readings.last().is_some_and(|(_, reading)| step.word.start < reading.quiet_until);
        let is_undefined: bool = step.found.is_none() && error.code() == code::UNDEFINED_WORD;
        if is_undefined
            && let Some(name) = self.open_name(system)
            && self.seems_defined_here(system, &step)
        {
            self.report_unended(system, name);
            self.end_broken(system);
            system.outer.set_compiling(&mut system.vm, false);
            self.readings.last_mut().into_iter().for_each(|(_, reading)| reading.quiet_until = line_end);
            self.mistakes.has_diverged = true;
            return self.stand_in(system, &step, step.word.clone());
        }
        let is_consequence: bool = error.code() == TRAPPED || is_quiet || self.broken.is_some();
        // The name after `'` is a use. The name after a word that has failed in another way may be a new one.
        let may_define: bool = error.code() != code::UNDEFINED_WORD || (is_undefined && is_quiet);
        self.mistakes.add_error(&mut self.analysis, system, &step, error, is_consequence);

        Stack::for_each(|stack| system.vm.set_pointer(stack, step.before.pointers[stack as usize]));
        if step.before.is_open && system.outer.is_open(&system.vm) {
            self.broken = self.broken.take().or_else(|| Broken::innermost(system));
            system.outer.set_compiling(&mut system.vm, step.before.is_compiling);
            if word.starts_with(';') && word != ";]" && !is_undefined {
                self.end_broken(system);
            }
            return Ok(());
        }
        self.mistakes.has_diverged = true;
        system.outer.abandon_constructs(&mut system.vm, 0);
        system.outer.set_compiling(&mut system.vm, false);
        self.readings.last_mut().into_iter().for_each(|(_, reading)| reading.quiet_until = line_end);
        if !step.parsed.is_empty() {
            definitions::drop_unfinished(&mut system.vm);
        }
        if may_define {
            self.stand_in(system, &step, if is_undefined { step.word.clone() } else { step.parsed.clone() })?;
        }
        Ok(())
    }

    /// Defines a name that a failed line may have been meant to define, so that its uses are not reported.
    fn stand_in(&mut self, system: &mut System, step: &Step, name: Range<usize>) -> Result<()> {
        let file: &mut SourceFile = &mut self.analysis.files[step.file];
        let text: &[u8] = file.text[name.clone()].as_bytes();
        system.vm.refresh_index()?;
        if text.is_empty()
            || text.iter().any(|&byte| byte <= b' ')
            || system.outer.names.find(&system.vm, text).is_some()
        {
            return Ok(());
        }
        let Ok(entry) = recovery::define_trap(system, text) else { return Ok(()) };
        self.stand_ins.insert(entry);
        self.index.catch_up(system, false);
        let symbol: usize = self.index.symbol_of(&mut self.analysis, system, system.vm.entry_at(entry));
        let span = Span { file: step.file, range: name.clone() };
        self.analysis.symbols[symbol].home = Home::File { name: span, extent: name.clone() };
        if let Some(token) =
            self.analysis.files[step.file].tokens.last_mut().filter(|token| token.range == name)
        {
            token.kind = TokenKind::Definition(symbol);
        }
        Ok(())
    }

    /// Returns the results, given how the run has ended.
    pub fn finish(
        mut self,
        system: &mut System,
        checker: &mut Checker,
        outcome: Result<()>,
    ) -> Result<Analysis> {
        match outcome {
            Err(error) if self.analysis.files.is_empty() && error.kind() != ErrorKind::Interrupted => {
                return Err(error);
            }
            Err(_) => self.analysis.is_complete = self.has_stopped,
            Ok(()) => {}
        }
        system.vm.meter_mut().set_budget(None);
        system.vm.refresh_index()?;
        self.check(system, checker)?;
        describing::describe(&mut self.analysis, &mut self.index, system);
        Ok(self.analysis)
    }
}
