//! Where text comes from: a stack of sources, each with its text in the machine's memory.

use std::io;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result, code};
use crate::host::file_error;
use crate::host::text::{Reader, clean};
use crate::machine::Machine;
use crate::place::{Place, printable};
use crate::vm::dialect::Rules;
use crate::vm::heap::Owner;
use crate::vm::layout::Variable;

/// How deep `outer` and `include` nest.
pub const NESTING_LIMIT: usize = 256;

/// Where [`Machine::interact`] gets its lines and sends its errors.
pub trait Prompt: Send {
    /// The next line or lines, or `None` at the end. `continued` says that a definition or other
    /// construct is open; [`io::ErrorKind::Interrupted`] abandons it.
    fn read(&mut self, machine: &mut Machine, continued: bool) -> io::Result<Option<Vec<u8>>>;

    /// Shows an error, from which the machine has already recovered.
    fn report(&mut self, error: &Error);
}

pub enum Origin {
    /// Part of the built-in boot file.
    BuiltIn,
    File(PathBuf),
    /// Text from the embedding program.
    Eval,
    /// Standard input, a line at a time.
    Input(Reader),
    /// `Machine::prompt`, a line at a time.
    Prompt,
    /// A program's own string, which is read where it lies.
    Memory,
}

pub struct Source {
    pub origin: Origin,
    /// What places call it, once one has been made.
    name: Option<Arc<str>>,
    /// The heap block that holds the text, which is all of a file or the latest line of a stream.
    text: Range<usize>,
    /// The number of the text's first line.
    first_line: usize,
    /// Under standard rules, the line that `source` gives and `>in` counts from.
    pub line: Range<usize>,
    /// The word last read from the text.
    word: Range<usize>,
    /// An address whose line is known, so that finding places stays linear.
    counted: (usize, usize),
    /// `>in` of the source around this one.
    outer_in: i64,
    /// What `source-id` gives.
    pub id: i64,
}

/// A place that is worked out only if it is needed, or if its text is about to go.
pub enum Mark {
    Pending { source: usize, word: Range<usize> },
    Settled(Option<Box<Place>>),
}

impl Source {
    pub fn is_stream(&self) -> bool {
        matches!(self.origin, Origin::Input(_) | Origin::Prompt)
    }

    fn name(&mut self) -> Arc<str> {
        let make = || match &self.origin {
            Origin::File(path) => printable(path.display().to_string().as_bytes()).into(),
            Origin::BuiltIn => "<boot>".into(),
            Origin::Eval | Origin::Memory => "<eval>".into(),
            Origin::Input(_) | Origin::Prompt => "<stdin>".into(),
        };
        self.name.get_or_insert_with(make).clone()
    }

    /// Whether it is a program's own string that starts within these bytes.
    pub fn starts_in(&self, block: &Range<usize>) -> bool {
        matches!(self.origin, Origin::Memory) && block.contains(&self.line.start)
    }

    pub fn note_word(&mut self, word: &Range<usize>) {
        if self.text.start <= word.start && word.end <= self.text.end {
            self.word = word.clone();
        }
    }

    /// Whether `line` lies within the text.
    pub fn holds(&self, line: &Range<usize>) -> bool {
        *line == self.line
            || (self.text.start <= line.start && line.start <= line.end && line.end <= self.text.end)
    }

    fn place(&mut self, memory: &[u8], word: &Range<usize>) -> Option<Place> {
        if self.text.is_empty() || word.start < self.text.start || word.end > self.text.end {
            return None;
        }
        let (from, lines): (usize, usize) =
            if self.counted.0 <= word.start { self.counted } else { (self.text.start, 0) };
        self.counted = (word.start, lines + line_feeds(&memory[from..word.start]));
        let before: &[u8] = &memory[self.text.start..word.start];
        let start: usize = self.text.start + memchr::memrchr(b'\n', before).map_or(0, |at| at + 1);
        let end: usize = line_end(memory, word.end..self.text.end);
        let line: usize = self.first_line + self.counted.1;
        Some(Place::new(self.name(), line, &memory[start..end], word.start - start..word.end - start))
    }
}

fn line_feeds(text: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', text).count()
}

fn line_end(memory: &[u8], within: Range<usize>) -> usize {
    memchr::memchr(b'\n', &memory[within.clone()]).map_or(within.end, |at| within.start + at)
}

impl Mark {
    /// The place, worked out now if it has not been.
    pub fn place(&mut self, sources: &mut [Source], memory: &[u8]) -> Option<Place> {
        if let Mark::Pending { source, word } = self {
            let place: Option<Place> = sources.get_mut(*source).and_then(|source| source.place(memory, word));
            *self = Mark::Settled(place.map(Box::new));
        }
        match self {
            Mark::Settled(Some(place)) => Some((**place).clone()),
            _ => None,
        }
    }
}

impl Machine {
    /// Runs `work` with a new source on top, and says where it was if that fails.
    pub(crate) fn with_source(
        &mut self,
        origin: Origin,
        work: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.sources.len() > NESTING_LIMIT {
            let message: String =
                format!("`outer` and `include` are nested too deep: the limit is {NESTING_LIMIT}");
            return Err(Error::new(code::RETURN_OVERFLOW, message));
        }
        let id: i64 = match origin {
            Origin::Memory => -1,
            Origin::Input(_) | Origin::Prompt => 0,
            _ => i64::from(i32::MAX) - self.sources.len() as i64,
        };
        let outer_in: i64 = self.vm.get(Variable::In);
        let none = || 0..0;
        self.sources.push(Source {
            origin,
            name: None,
            text: none(),
            first_line: 1,
            line: none(),
            word: none(),
            counted: (0, 0),
            outer_in,
            id,
        });
        let result: Result<()> = match work(self) {
            Err(error) if error.abandons_run() => return Err(error),
            result => result.map_err(|error| self.locate(error)),
        };
        self.pop_source();
        result
    }

    pub(crate) fn pop_source(&mut self) {
        self.release_text();
        if let Some(source) = self.sources.pop() {
            self.vm.set(Variable::In, source.outer_in);
        }
    }

    /// Adds the top source's place to an error that is on its way out.
    pub(crate) fn locate(&mut self, error: Error) -> Error {
        let placed: bool = std::mem::take(&mut self.error_is_placed);
        if placed || !self.will_be_reported(&error) {
            return error;
        }
        let memory: &[u8] = self.vm.bytes();
        error.at(|| self.sources.last_mut().and_then(|source| source.place(memory, &source.word.clone())))
    }

    /// Points an error at `mark` instead of at the current word.
    pub(crate) fn blame(&mut self, error: Error, mut mark: Mark) -> Error {
        let place: Option<Place> = mark.place(&mut self.sources, self.vm.bytes());
        self.error_is_placed = place.is_some() && !self.in_memory_source();
        if self.error_is_placed { error.at(|| place) } else { error }
    }

    pub(crate) fn in_memory_source(&self) -> bool {
        self.sources.last().is_none_or(|source| matches!(source.origin, Origin::Memory))
    }

    /// The current word of the innermost source that has text of its own.
    pub(crate) fn mark(&self) -> Mark {
        match self.sources.iter().rposition(|source| !source.text.is_empty()) {
            Some(source) => Mark::Pending { source, word: self.sources[source].word.clone() },
            None => Mark::Settled(None),
        }
    }

    fn release_text(&mut self) {
        let Some(top) = self.sources.len().checked_sub(1) else { return };
        if self.sources[top].text.start == 0 {
            return;
        }
        // Only the newest marks can point into the top source.
        for marks in self.constructs.iter_mut().flat_map(|construct| construct.marks()) {
            let here = |mark: &&mut Mark| matches!(mark, Mark::Pending { source, .. } if *source == top);
            for mark in marks.take_while(here).take(crate::error::CHAIN_LIMIT) {
                mark.place(&mut self.sources, self.vm.bytes());
            }
        }
        let source: &mut Source = &mut self.sources[top];
        source.first_line += line_feeds(&self.vm.bytes()[source.text.clone()]);
        self.vm.heap.free(source.text.start, Owner::Kernel);
        (source.text, source.line, source.word) = (0..0, 0..0, 0..0);
    }

    /// Gives the top source new text, and starts reading it.
    pub(crate) fn set_text(&mut self, text: &[u8]) -> Result<()> {
        let start: usize = self.vm.allocate_string(text)?;
        self.release_text();
        let Some(source) = self.sources.last_mut() else { return Ok(()) };
        source.text = start..start + text.len();
        source.line = start..line_end(self.vm.bytes(), source.text.clone());
        (source.word, source.counted) = (start..start, (start, 0));
        let skipped: usize =
            if source.first_line == 1 && text.starts_with(b"#!") { source.line.len() } else { 0 };
        self.seek(start + skipped);
        Ok(())
    }

    /// Moves on to the next line, if the source has one. `continued` says that something is open.
    pub(crate) fn refill(&mut self, continued: bool) -> Result<bool> {
        let Some(source) = self.sources.last_mut() else { return Ok(false) };
        if self.vm.rules == Rules::Standard && source.line.end + 1 < source.text.end {
            let start: usize = source.line.end + 1;
            source.line = start..line_end(self.vm.bytes(), start..source.text.end);
            self.vm.set(Variable::In, 0);
            return Ok(true);
        }
        let mut text: Vec<u8> = Vec::new();
        match &mut source.origin {
            Origin::Input(reader) => match self.world.read_stream_line(reader, &mut text) {
                Ok(()) => {}
                Err(error) if error.kind() == ErrorKind::Throw => {
                    // The fault is in the line that was being read, not in the one before.
                    text.truncate(256);
                    text.push(b'\n');
                    self.set_text(&text)?;
                    return Err(error);
                }
                Err(error) => return Err(error),
            },
            Origin::Prompt => text = self.ask(continued)?,
            _ => {}
        }
        if text.is_empty() {
            return Ok(false);
        }
        self.set_text(&text).map(|()| true)
    }

    fn ask(&mut self, continued: bool) -> Result<Vec<u8>> {
        self.world.finish(Ok(()))?;
        let Some(mut prompt) = self.prompt.take() else { return Ok(Vec::new()) };
        let read: Option<io::Result<Option<Vec<u8>>>> =
            self.lend(&self.home.clone(), |machine| prompt.read(machine, continued))?;
        self.prompt = Some(prompt);
        match read.unwrap_or_else(|| Err(io::Error::other("the prompt panicked"))) {
            Ok(None) => Ok(Vec::new()),
            Ok(Some(lines)) => clean(&[&lines[..], b"\n"].concat()),
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {
                Err(Error::stop(ErrorKind::Interrupted))
            }
            Err(cause) => {
                // A prompt that cannot read would report the same error for ever.
                self.prompt = None;
                Err(file_error("read", "the terminal", &cause))
            }
        }
    }

    /// Interprets a program's own string. Under family rules it ends at its 0.
    pub(crate) fn interpret_memory(&mut self, text: Range<usize>) -> Result<()> {
        self.with_source(Origin::Memory, |machine| {
            if let Some(source) = machine.sources.last_mut() {
                source.line = text.clone();
            }
            machine.seek(text.start);
            machine.interpret()
        })
    }

    /// Interprets text from outside. With `whole`, nothing may be left open at its end.
    pub(crate) fn interpret_text(
        &mut self,
        origin: Origin,
        text: impl AsRef<[u8]>,
        whole: bool,
    ) -> Result<()> {
        self.with_source(origin, |machine| {
            machine.set_text(text.as_ref())?;
            drop(text);
            machine.interpret()?;
            if whole { machine.require_closed() } else { Ok(()) }
        })
    }

    pub(crate) fn replace_source(&mut self, origin: Origin, text: &[u8]) -> Result<()> {
        self.release_text();
        if let Some(source) = self.sources.last_mut() {
            (source.origin, source.name, source.first_line) = (origin, None, 1);
        }
        self.set_text(text)
    }

    /// Passes over all the text that the top source has.
    pub(crate) fn skip_text(&mut self) -> Result<()> {
        match self.sources.last_mut() {
            Some(source) if !source.text.is_empty() => {
                let end: usize = source.text.end;
                source.line = end..end;
                self.seek(end);
            }
            Some(source) if source.is_stream() => self.set_text(b"")?,
            _ => self.seek(self.unread()?.start + self.rest()?.len()),
        }
        Ok(())
    }
}
