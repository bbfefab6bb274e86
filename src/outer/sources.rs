//! The stack of sources, each with its text in the machine's memory, and the position in the top one.

use std::ops::Range;
use std::path::Path;

use super::rules::{Position, Rules};
use super::source::{Ending, Mark, Origin, Source, line_end, line_feeds};
use super::variables::IN;
use crate::code;
use crate::error::{Detour, Error, Result};
use crate::place::Place;
use crate::vm::Vm;
use crate::vm::heap::Owner;
use crate::vm::layout::GUARD;

/// How deep `outer` and `include` nest.
const NESTING_LIMIT: usize = 256;

pub struct Sources {
    rules: Rules,
    stack: Vec<Source>,
}

impl Sources {
    pub(super) fn new(rules: Rules) -> Self {
        Self { rules, stack: Vec::new() }
    }

    #[inline]
    pub(super) fn rules(&self) -> &Rules {
        &self.rules
    }

    #[inline]
    pub(super) fn top(&mut self) -> Option<&mut Source> {
        self.stack.last_mut()
    }

    pub(super) fn depth(&self) -> usize {
        self.stack.len()
    }

    pub fn origin(&self) -> Option<&Origin> {
        self.stack.last().map(|source| &source.origin)
    }

    pub(super) fn is_stream(&self) -> bool {
        self.stack.last().is_some_and(Source::is_stream)
    }

    /// Whether the text is a program's own string, or there is none.
    pub(super) fn is_in_memory(&self) -> bool {
        matches!(self.origin(), None | Some(Origin::Memory))
    }

    /// What `source-id` gives.
    pub fn id(&self) -> i64 {
        match self.origin() {
            Some(Origin::Memory) => -1,
            None | Some(Origin::Input | Origin::Prompt) => 0,
            Some(_) => i64::from(i32::MAX) + 1 - self.stack.len() as i64,
        }
    }

    /// The folder of the innermost file.
    pub(super) fn folder(&self) -> Option<&Path> {
        self.stack.iter().rev().find_map(|source| match &source.origin {
            Origin::File(path) => path.parent(),
            _ => None,
        })
    }

    /// Whether a program's own string that starts within these bytes is being interpreted.
    pub(super) fn is_reading(&self, block: Range<usize>) -> bool {
        self.stack
            .iter()
            .any(|source| matches!(source.origin, Origin::Memory) && block.contains(&source.line.start))
    }

    #[inline]
    fn push(&mut self, vm: &Vm, origin: Origin, ending: Ending) -> Result<&mut Source> {
        if self.stack.len() > NESTING_LIMIT {
            let message = format!("`outer` and `include` are nested too deep: the limit is {NESTING_LIMIT}");
            return Err(Error::new(code::RETURN_OVERFLOW, message));
        }
        Ok(self.stack.push_mut(Source::new(origin, ending, vm.get(IN))))
    }

    /// Starts on a copy of `text`. A stream starts with none.
    pub fn push_text(&mut self, vm: &mut Vm, origin: Origin, text: &[u8], ending: Ending) -> Result<()> {
        self.push(vm, origin, ending)?;
        self.set_text(vm, text).inspect_err(|_| _ = self.stack.pop())
    }

    /// Starts on a program's own string. Where `>in` is an address, only its start matters.
    pub fn push_memory(&mut self, vm: &mut Vm, text: Range<usize>) -> Result<()> {
        self.push(vm, Origin::Memory, Ending::Open)?.line = text.clone();
        self.seek(vm, text.start);
        Ok(())
    }

    /// Marks into the top source must have been settled, here and wherever else its text changes.
    pub(super) fn pop(&mut self, vm: &mut Vm) {
        self.release_text(vm);
        if let Some(source) = self.stack.last() {
            vm.set(IN, source.outer_in);
            self.stack.truncate(self.stack.len() - 1);
        }
    }

    #[inline]
    pub(super) fn owns_text(&self) -> bool {
        self.stack.last().is_some_and(|source| source.text.start != 0)
    }

    #[inline]
    fn release_text(&mut self, vm: &mut Vm) {
        if let Some(source) = self.stack.last_mut().filter(|source| source.text.start != 0) {
            source.first_line += line_feeds(&vm.bytes()[source.text.clone()]);
            vm.free(source.text.start, Owner::Kernel);
            (source.text, source.line, source.word) = (0..0, 0..0, 0..0);
        }
    }

    /// Gives the top source new text, and starts reading it.
    pub(super) fn set_text(&mut self, vm: &mut Vm, text: &[u8]) -> Result<()> {
        let start: usize = vm.allocate_string(text, Owner::Kernel)?;
        self.release_text(vm);
        let Some(source) = self.stack.last_mut() else { return Ok(()) };
        source.text = start..start + text.len();
        source.line = start..line_end(vm.bytes(), source.text.clone());
        (source.word, source.counted) = (start..start, (start, 0));
        let skipped: usize =
            if source.first_line == 1 && text.starts_with(b"#!") { source.line.len() } else { 0 };
        self.seek(vm, start + skipped);
        Ok(())
    }

    /// Makes the top source another file.
    pub(super) fn replace(&mut self, vm: &mut Vm, origin: Origin, text: &[u8]) -> Result<()> {
        self.release_text(vm);
        if let Some(source) = self.stack.last_mut() {
            (source.origin, source.name, source.first_line) = (origin, None, 1);
        }
        self.set_text(vm, text)
    }

    /// Moves on to the next line, if the source has one. None if the driver must fetch it first.
    #[inline]
    pub(super) fn try_refill(&mut self, vm: &mut Vm) -> Result<Option<bool>> {
        let Some(source) = self.stack.last_mut() else { return Ok(Some(false)) };
        if self.rules.position == Position::Offset && source.line.end + 1 < source.text.end {
            let start: usize = source.line.end + 1;
            source.line = start..line_end(vm.bytes(), start..source.text.end);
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

    /// The same for a word, which is run again when the line has come.
    pub fn refill(&mut self, vm: &mut Vm) -> Result<bool> {
        self.try_refill(vm)?.ok_or_else(|| Error::waiting(Detour::AwaitLine))
    }

    /// The line that `source` gives. With no source it is empty.
    #[inline]
    pub fn line(&self) -> Range<usize> {
        self.stack.last().map_or(GUARD..GUARD, |source| source.line.clone())
    }

    /// Makes an earlier line the current one again. False if its text is gone.
    pub fn return_to(&mut self, vm: &mut Vm, line: Range<usize>) -> bool {
        let Some(source) = self.top().filter(|source| line == source.line || source.holds(&line)) else {
            return false;
        };
        source.line = line;
        vm.set(IN, 0);
        true
    }

    /// From `>in` to where parsing must stop at the latest.
    #[inline]
    pub(super) fn unread(&self, vm: &Vm) -> Result<Range<usize>> {
        let position: i64 = vm.get(IN);
        if self.rules.position == Position::Offset || self.stack.is_empty() {
            let line: Range<usize> = self.line();
            return Ok(line.start + line.len().min(position as usize)..line.end);
        }
        Ok(vm.range(position, 1)?.start..vm.bytes().len())
    }

    #[inline]
    pub(super) fn seek(&self, vm: &mut Vm, address: usize) {
        let origin: usize = if self.rules.position == Position::Offset { self.line().start } else { 0 };
        vm.set(IN, address.wrapping_sub(origin) as i64);
    }

    /// The current word of the innermost source that has text of its own.
    #[inline]
    pub(super) fn mark(&self) -> Mark {
        match self.stack.iter().rposition(|source| !source.text.is_empty()) {
            Some(source) => Mark::Pending { source, word: self.stack[source].word.clone() },
            None => Mark::Settled(None),
        }
    }

    /// A mark's place, which is worked out now if it has not been.
    pub(super) fn settle<'a>(&mut self, vm: &Vm, mark: &'a mut Mark) -> Option<&'a Place> {
        if let Mark::Pending { source, word } = mark {
            let place: Option<Place> =
                self.stack.get_mut(*source).and_then(|it| it.place(vm.bytes(), word.clone()));
            *mark = Mark::Settled(place.map(Box::new));
        }
        if let Mark::Settled(place) = mark { place.as_deref() } else { None }
    }

    /// Adds the top source's place to an error that is on its way out.
    pub fn locate(&mut self, vm: &Vm, mut error: Error) -> Error {
        if error.take_detour() == Some(Detour::Placed) {
            return error;
        }
        error.at(|| self.top().and_then(|source| source.place(vm.bytes(), source.word.clone())))
    }

    /// Points an error at `mark` instead of at the current word.
    pub(super) fn blame(&mut self, vm: &Vm, error: Error, mut mark: Mark) -> Error {
        match self.settle(vm, &mut mark) {
            Some(place) if !self.is_in_memory() => {
                error.at(|| Some(place.clone())).with_detour(Detour::Placed)
            }
            _ => error,
        }
    }
}
