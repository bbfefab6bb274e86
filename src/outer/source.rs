//! One source of text, and places in it.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use crate::place::{Place, printable};
use crate::vm::dictionary::Entry;

pub enum Origin {
    /// Part of the built-in boot file.
    BuiltIn,
    File(PathBuf),
    /// Text from the embedding program.
    Eval,
    /// Standard input, a line at a time.
    Input,
    /// The embedding program's prompt, a line at a time.
    Prompt,
    /// A program's own string, which is read where it lies.
    Memory,
}

/// What is to be done at the end of a source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// A definition may go on in whatever comes next.
    Open,
    /// It must have closed what it opened.
    Closed,
    /// It stands for the rest of the source around it, which is skipped.
    Replaces,
}

/// A place that is worked out only if it is needed, or if its text is about to go.
pub enum Mark {
    Pending { source: usize, word: Range<usize> },
    Settled(Option<Box<Place>>),
}

/// Something that began on an earlier line of a stream, and is waiting for the next.
pub(super) enum Unfinished {
    Colon(Mark),
    Quoted { start: Mark, text: Vec<u8> },
    Comment(OpenComment),
}

pub(super) struct OpenComment {
    pub start: Mark,
    pub is_on_first_line: bool,
    /// A word on that line ended in a `)` that closed nothing.
    pub has_tight_closer: bool,
}

/// A word that opens a control structure, as things stood before it ran.
pub(super) struct Opener {
    pub entry: Entry,
    pub mark: Mark,
    pub depth: i64,
}

pub(super) struct Source {
    pub origin: Origin,
    pub ending: Ending,
    /// What places call it, once one has been made.
    pub name: Option<Arc<str>>,
    /// The heap block that holds the text, which is all of a file or the latest line of a stream.
    pub text: Range<usize>,
    /// The number of the text's first line.
    pub first_line: usize,
    /// Where `>in` is an offset, the line that it counts from.
    pub line: Range<usize>,
    /// The word last read from the text.
    pub word: Range<usize>,
    /// An address and the line feeds before it, so that finding places stays linear.
    pub counted: (usize, usize),
    /// `>in` of the source around this one.
    pub outer_in: i64,
    /// A stream's next line, once the driver has fetched it. It is empty at the stream's end.
    pub next_line: Option<Vec<u8>>,
    pub unfinished: Option<Box<Unfinished>>,
    /// The running word, if it opens a control structure.
    pub opener: Option<Opener>,
}

pub(super) fn line_feeds(text: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', text).count()
}

pub(super) fn line_end(memory: &[u8], within: Range<usize>) -> usize {
    memchr::memchr(b'\n', &memory[within.clone()]).map_or(within.end, |at| within.start + at)
}

impl Source {
    pub fn new(origin: Origin, ending: Ending, outer_in: i64) -> Self {
        Self {
            origin,
            ending,
            name: None,
            text: 0..0,
            first_line: 1,
            line: 0..0,
            word: 0..0,
            counted: (0, 0),
            outer_in,
            next_line: None,
            unfinished: None,
            opener: None,
        }
    }

    pub fn is_stream(&self) -> bool {
        matches!(self.origin, Origin::Input | Origin::Prompt)
    }

    #[inline]
    pub fn holds(&self, bytes: &Range<usize>) -> bool {
        self.text.start <= bytes.start && bytes.start <= bytes.end && bytes.end <= self.text.end
    }

    fn name(&mut self) -> Arc<str> {
        let make = || match &self.origin {
            Origin::File(path) => printable(path.display().to_string().as_bytes()).into(),
            Origin::BuiltIn => "<boot>".into(),
            Origin::Eval | Origin::Memory => "<eval>".into(),
            Origin::Input | Origin::Prompt => "<stdin>".into(),
        };
        self.name.get_or_insert_with(make).clone()
    }

    pub fn place(&mut self, memory: &[u8], word: Range<usize>) -> Option<Place> {
        if self.text.is_empty() || !self.holds(&word) {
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
