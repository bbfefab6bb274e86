//! The stack of nested sources. Their text lies in the machine's memory, and `>in` is the position in the top
//! source.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::text::{Ending, Mark, Origin, Parser, Source, line_end};
use crate::base::attempt::{Attempt, Awaited, NotDone};
use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::place::Place;
use crate::outer::rules::{InputPointer, Rules};
use crate::outer::variables::{BLOCK, IN};
use crate::vm::Vm;
use crate::vm::heap::blocks::Owner;
use crate::vm::layout::GUARD;

/// The limit on how deeply sources may nest, through `outer`, `evaluate` and `include`.
pub const NESTING_LIMIT: usize = 256;

pub struct Sources {
    rules: Rules,
    pub(super) stack: Vec<Source>,
    pub(super) readings: u32,
}

#[inline]
fn note_block(vm: &mut Vm, origin: Option<&Origin>) {
    vm.set(BLOCK, if let Some(&Origin::Block(number)) = origin { number } else { 0 });
}

impl Sources {
    pub fn new(rules: Rules) -> Self {
        Self { rules, stack: Vec::new(), readings: 0 }
    }

    #[inline]
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    #[inline]
    pub fn top(&mut self) -> Option<&mut Source> {
        self.stack.last_mut()
    }

    #[inline]
    pub fn get(&mut self, number: usize) -> Option<&mut Source> {
        self.stack.get_mut(number)
    }

    #[inline]
    pub fn exchange(&mut self, other: &mut Vec<Source>) {
        std::mem::swap(&mut self.stack, other);
    }

    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    pub fn origin(&self) -> Option<&Origin> {
        self.stack.last().map(|source| &source.origin)
    }

    pub fn is_stream(&self) -> bool {
        self.stack.last().is_some_and(Source::is_stream)
    }

    /// Returns true if the top source is a program's own string, as in `evaluate`, or if there is no source.
    pub fn is_program_string(&self) -> bool {
        matches!(self.origin(), None | Some(Origin::Memory))
    }

    /// Returns the value of `source-id`.
    pub fn id(&self) -> i64 {
        self.stack.last().map_or(0, |source| source.id)
    }

    /// Sets the top source's `source-id` to the file handle that it was read from.
    pub fn set_id(&mut self, id: i64) {
        self.top().into_iter().for_each(|source| source.id = id);
    }

    /// Lets a program read data from the file that is being interpreted, starting after the current line.
    /// Returns the data's addresses and the number of bytes that were left, or None if no such file has this
    /// `id`.
    ///
    /// `measure` receives the rest of the file, and returns how many bytes it wants and how many it consumes.
    #[inline]
    pub fn take_data(
        &mut self,
        vm: &Vm,
        id: i64,
        measure: impl FnOnce(&[u8]) -> (usize, usize),
    ) -> Option<(Range<usize>, usize)> {
        let source: &mut Source =
            self.stack.iter_mut().find(|it| it.id == id && matches!(it.origin, Origin::File(_)))?;
        let start: usize = source.after_line().min(source.text.end);
        let (wanted, used): (usize, usize) = measure(&vm.bytes()[start..source.text.end]);
        source.taken += used;
        Some((start..start + wanted, source.text.end - start))
    }

    /// Returns the name and current line number of the innermost source that owns its text.
    pub fn name_and_line(&mut self, vm: &Vm) -> Option<(Arc<str>, usize)> {
        let source: &mut Source = self.stack.iter_mut().rfind(|source| !source.text.is_empty())?;
        Some((
            source.name(),
            source.cursor(vm.bytes(), source.line.start.clamp(source.text.start, source.text.end)).line,
        ))
    }

    /// Returns the files that are being read, innermost first.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.stack.iter().rev().filter_map(|source| match &source.origin {
            Origin::File(path) => Some(path.as_path()),
            _ => None,
        })
    }

    /// Returns true if a program's string that starts within `block` is being interpreted.
    pub(super) fn is_reading(&self, block: Range<usize>) -> bool {
        self.stack
            .iter()
            .any(|source| matches!(source.origin, Origin::Memory) && block.contains(&source.line.start))
    }

    #[inline]
    fn push(&mut self, vm: &mut Vm, origin: Origin, ending: Ending) -> Result<&mut Source> {
        if self.stack.len() > NESTING_LIMIT {
            let message = format!(
                "included files and evaluated strings are nested too deep: the limit is {NESTING_LIMIT}"
            );
            return Err(Error::new(code::RETURN_OVERFLOW, message));
        }
        let id: i64 = match origin {
            Origin::Memory | Origin::Block(_) => -1,
            Origin::Input | Origin::Prompt => 0,
            // These ids are higher than any file handle.
            _ => i64::from(i32::MAX) - self.stack.len() as i64,
        };
        note_block(vm, Some(&origin));
        self.readings = self.readings.wrapping_add(1);
        Ok(self.stack.push_mut(Source::new(origin, self.readings, ending, vm.get(IN), id)))
    }

    /// Pushes a source that reads a copy of `text`. For a stream, `text` is empty.
    pub fn push_text(&mut self, vm: &mut Vm, origin: Origin, text: &[u8], ending: Ending) -> Result<()> {
        self.push(vm, origin, ending)?;
        self.set_text(vm, text).inspect_err(|_| self.pop(vm))
    }

    /// Pushes a source that reads a program's string in place. If `>in` is an address, only the start of
    /// `text` matters.
    pub fn push_memory(&mut self, vm: &mut Vm, text: Range<usize>) -> Result<()> {
        self.push(vm, Origin::Memory, Ending::Open)?.line = text.clone();
        self.seek(vm, text.start);
        Ok(())
    }

    /// Has the word `token` parse the top source in place of the text interpreter.
    pub fn set_parser(&mut self, token: i64) {
        self.top().into_iter().for_each(|source| source.parser = Parser::Word(token));
    }

    /// Pops the top source, and frees its text. The caller must first resolve every `Mark` that points into
    /// that text, as it must before any other change of the text.
    pub fn pop(&mut self, vm: &mut Vm) {
        self.release_text(vm);
        if let Some(source) = self.stack.last() {
            vm.set(IN, source.outer_in);
            self.stack.truncate(self.stack.len() - 1);
            note_block(vm, self.origin());
        }
    }

    #[inline]
    pub fn owns_text(&self) -> bool {
        self.stack.last().is_some_and(|source| source.text.start != 0)
    }

    #[inline]
    fn release_text(&mut self, vm: &mut Vm) {
        self.top().into_iter().for_each(|source| source.release_text(vm));
    }

    /// Gives the top source new text, and starts reading it.
    pub fn set_text(&mut self, vm: &mut Vm, text: &[u8]) -> Result<()> {
        let start: usize = vm.allocate_string(text, Owner::Kernel)?;
        self.release_text(vm);
        let Some(source) = self.stack.last_mut() else { return Ok(()) };
        source.text = start..start + text.len();
        let is_block: bool = matches!(source.origin, Origin::Block(_));
        source.line =
            start..if is_block { source.text.end } else { line_end(vm.bytes(), source.text.clone()) };
        source.taken = 0;
        source.word = start..start;
        let skipped: usize =
            if source.first_line == 1 && text.starts_with(b"#!") { source.line.len() } else { 0 };
        self.seek(vm, start + skipped);
        Ok(())
    }

    /// Replaces the top source with another file or block.
    pub fn replace(&mut self, vm: &mut Vm, origin: Origin, text: &[u8]) -> Result<()> {
        self.release_text(vm);
        if let Some(source) = self.stack.last_mut() {
            note_block(vm, Some(&origin));
            (source.origin, source.name, source.first_line) = (origin, None, 1);
            self.readings = self.readings.wrapping_add(1);
            source.reading = self.readings;
        }
        self.set_text(vm, text)
    }

    /// Moves to the source's next line. Returns `Some(false)` at the end of the source, and None if the
    /// driver must fetch the line first.
    #[inline]
    pub fn try_refill(&mut self, vm: &mut Vm) -> Result<Option<bool>> {
        let Some(source) = self.stack.last_mut() else { return Ok(Some(false)) };
        if self.rules.position == InputPointer::Offset && source.after_line() < source.text.end {
            let start: usize = source.after_line();
            (source.line, source.taken) = (start..line_end(vm.bytes(), start..source.text.end), 0);
            vm.set(IN, 0);
            return Ok(Some(true));
        } else if !source.is_stream() {
            return Ok(Some(false));
        }
        match source.next_line.take() {
            None => Ok(None),
            Some(line) if line.is_empty() => Ok(Some(false)),
            Some(line) => self.set_text(vm, &line).map(|()| Some(true)),
        }
    }

    /// Does `try_refill` for a host word. If the line must be fetched, the word waits and is then run again.
    pub fn refill(&mut self, vm: &mut Vm) -> Attempt<bool> {
        self.try_refill(vm)?.ok_or(NotDone::Waiting(Awaited::Line))
    }

    /// Implements standard Forth's `refill`. With no source, as in a word that the embedder has called, it
    /// starts reading standard input. At the end of a file or stream, it leaves the current line empty.
    pub fn refill_or_end(&mut self, vm: &mut Vm) -> Attempt<bool> {
        if self.stack.is_empty() {
            self.push_text(vm, Origin::Input, b"", Ending::Open)?;
        }
        let has_line: bool = self.refill(vm)?;
        // A one-line text from the embedder behaves like a string, which `refill` leaves unchanged.
        let is_like_string = |source: &Source| {
            matches!(source.origin, Origin::Memory | Origin::Eval)
                && (source.text.is_empty() || source.line.start == source.text.start)
        };
        if let Some(source) = self.top().filter(|source| !has_line && !is_like_string(source)) {
            source.line = source.line.end..source.line.end;
            vm.set(IN, 0);
        }
        Ok(has_line)
    }

    /// Returns the line that the word `source` reports. The line is empty if there is no source.
    #[inline]
    pub fn line(&self) -> Range<usize> {
        self.stack.last().map_or(GUARD..GUARD, |source| source.line.clone())
    }

    /// Makes an earlier line current again. Returns false if that line's text has been freed.
    pub fn return_to(&mut self, vm: &mut Vm, line: Range<usize>) -> bool {
        let Some(source) = self.top().filter(|source| line == source.line || source.holds(&line)) else {
            return false;
        };
        (source.line, source.taken) = (line, 0);
        vm.set(IN, 0);
        true
    }

    /// Returns the addresses from `>in` up to the limit of parsing.
    #[inline]
    pub fn unread(&self, vm: &Vm) -> Result<Range<usize>> {
        let position: i64 = vm.get(IN);
        if self.rules.position == InputPointer::Offset || self.stack.is_empty() {
            let line: Range<usize> = self.line();
            return Ok(line.start + line.len().min(position.to_usize())..line.end);
        }
        Ok(vm.range(position, 1)?.start..vm.bytes().len())
    }

    #[inline]
    pub fn seek(&self, vm: &mut Vm, address: usize) {
        let origin: usize = if self.rules.position == InputPointer::Offset { self.line().start } else { 0 };
        vm.set(IN, address.wrapping_sub(origin) as i64);
    }

    /// Returns a mark for the current word of the innermost source that owns its text.
    #[inline]
    pub fn mark(&self) -> Mark {
        match self.stack.iter().rposition(|source| !source.text.is_empty()) {
            Some(source) => Mark::Pending { source, word: self.stack[source].word.clone() },
            None => Mark::Resolved(None),
        }
    }

    /// Returns a mark's source location, resolving the mark first if it is still pending.
    pub fn resolve<'a>(&mut self, vm: &Vm, mark: &'a mut Mark) -> Option<&'a Place> {
        if let Mark::Pending { source, word } = mark {
            let place: Option<Place> =
                self.stack.get_mut(*source).and_then(|it| it.place(vm.bytes(), word.clone()));
            *mark = Mark::Resolved(place.map(Box::new));
        }
        if let Mark::Resolved(place) = mark { place.as_deref() } else { None }
    }

    /// Adds the top source's location to an error that is unwinding through that source.
    pub fn locate(&mut self, vm: &Vm, error: Error) -> Error {
        error.leaving_source(|| self.place_in(vm, self.depth().wrapping_sub(1)))
    }

    /// Returns the location of the current word in source `number`, where 0 is the outermost. Returns None if
    /// that source does not own its text.
    pub fn place_in(&mut self, vm: &Vm, number: usize) -> Option<Place> {
        self.get(number).and_then(|source| source.place(vm.bytes(), source.word.clone()))
    }

    /// Returns the location of the current word in the innermost source that owns its text.
    pub fn place(&mut self, vm: &Vm) -> Option<Place> {
        self.resolve(vm, &mut self.mark()).cloned()
    }

    /// Points an error at `mark` instead of at the current word.
    pub fn blame(&mut self, vm: &Vm, error: Error, mut mark: Mark) -> Error {
        match self.resolve(vm, &mut mark) {
            Some(place) if !self.is_program_string() => error.blamed_on(place.clone()),
            _ => error,
        }
    }
}
