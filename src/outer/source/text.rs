//! One source of text, and places in it.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use crate::diagnostic::place::{Cursor, Place};
use crate::diagnostic::text::printable;
use crate::vm::dictionary::entries::Entry;

/// The characters in a line of a block. Those lines are numbered from 0.
pub const BLOCK_LINE: usize = 64;

pub enum Origin {
    /// Part of the built-in boot file.
    BuiltIn,
    /// A bundled library, by its name.
    Library(&'static str),
    File(PathBuf),
    /// A block of standard Forth, by its number.
    Block(i64),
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
#[derive(Clone)]
pub enum Mark {
    Pending { source: usize, word: Range<usize> },
    Settled(Option<Box<Place>>),
}

/// Who reads a source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parser {
    Interpreter,
    /// This word, which has yet to be started.
    Word(i64),
    Started,
}

/// Something that began on an earlier line of a stream, and is waiting for the next.
pub enum Unfinished {
    Colon(Mark),
    Quoted { start: Mark, text: Vec<u8> },
    Comment(OpenComment),
}

pub struct OpenComment {
    pub start: Mark,
    pub is_on_first_line: bool,
    /// A word on that line ended in a `)` that closed nothing.
    pub has_tight_closer: bool,
}

/// A word that opens a control structure, as things stood before it ran.
#[derive(Clone)]
pub struct Opener {
    pub entry: Entry,
    pub mark: Mark,
    pub depth: i64,
}

pub struct Source {
    pub origin: Origin,
    /// How many sources were begun before it.
    pub reading: u32,
    pub ending: Ending,
    pub parser: Parser,
    /// What places call it, once one has been made.
    pub name: Option<Arc<str>>,
    /// The heap block that holds the text, which is all of a file or the latest line of a stream.
    pub text: Range<usize>,
    /// The number of the text's first line.
    pub first_line: usize,
    /// Where `>in` is an offset, the line that it counts from.
    pub line: Range<usize>,
    /// The bytes after that line that the program has read as data.
    pub taken: usize,
    /// What `source-id` gives.
    pub id: i64,
    /// The word last read from the text.
    pub word: Range<usize>,
    /// The address whose line and column were worked out last, so that finding places stays linear.
    pub counted: Option<(usize, Cursor)>,
    /// `>in` of the source around this one.
    pub outer_in: i64,
    /// A stream's next line, once the driver has fetched it. It is empty at the stream's end.
    pub next_line: Option<Vec<u8>>,
    pub unfinished: Option<Box<Unfinished>>,
    /// The running word, if it opens a control structure.
    pub opener: Option<Opener>,
    /// The tools have seen the next word, which is now to be interpreted.
    pub is_next_word_seen: bool,
}

pub(super) fn line_feeds(text: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', text).count()
}

pub fn line_end(memory: &[u8], within: Range<usize>) -> usize {
    memchr::memchr(b'\n', &memory[within.clone()]).map_or(within.end, |at| within.start + at)
}

impl Source {
    pub fn new(origin: Origin, reading: u32, ending: Ending, outer_in: i64, id: i64) -> Self {
        Self {
            origin,
            reading,
            ending,
            parser: Parser::Interpreter,
            name: None,
            text: 0..0,
            first_line: 1,
            line: 0..0,
            taken: 0,
            id,
            word: 0..0,
            counted: None,
            outer_in,
            next_line: None,
            unfinished: None,
            opener: None,
            is_next_word_seen: false,
        }
    }

    /// True once for each word, when the tools have yet to see the word.
    pub fn is_due_for_watching(&mut self) -> bool {
        self.is_next_word_seen ^= true;
        self.is_next_word_seen
    }

    pub fn is_stream(&self) -> bool {
        matches!(self.origin, Origin::Input | Origin::Prompt)
    }

    #[inline]
    pub fn holds(&self, bytes: &Range<usize>) -> bool {
        self.text.start <= bytes.start && bytes.start <= bytes.end && bytes.end <= self.text.end
    }

    /// Where the text goes on after the current line.
    #[inline]
    pub fn after_line(&self) -> usize {
        self.line.end + 1 + self.taken
    }

    pub fn name(&mut self) -> Arc<str> {
        let make = || match &self.origin {
            Origin::File(path) => printable(path.display().to_string().as_bytes()).into(),
            Origin::Library(name) => format!("<{name}>").into(),
            Origin::Block(number) => format!("<block {number}>").into(),
            Origin::BuiltIn => "<boot>".into(),
            Origin::Eval | Origin::Memory => "<eval>".into(),
            Origin::Input | Origin::Prompt => "<stdin>".into(),
        };
        self.name.get_or_insert_with(make).clone()
    }

    /// The line and column of an address in the text.
    pub fn cursor(&mut self, memory: &[u8], address: usize) -> Cursor {
        let (mut from, mut cursor): (usize, Cursor) =
            self.counted.unwrap_or((self.text.start, Cursor::at_line(self.first_line)));
        if address < from {
            let line_start: usize = self.text.start
                + memchr::memrchr(b'\n', &memory[self.text.start..address]).map_or(0, |at| at + 1);
            // The program may have written line feeds into the text since they were counted.
            let line: usize = cursor.line.saturating_sub(line_feeds(&memory[line_start..from]));
            (from, cursor) = (line_start, Cursor::at_line(line.max(self.first_line)));
        }
        self.counted.insert((address, cursor.after(&memory[from..address]))).1
    }

    pub fn place(&mut self, memory: &[u8], word: Range<usize>) -> Option<Place> {
        if self.text.is_empty() || !self.holds(&word) {
            return None;
        }
        let (cursor, Range { start, end }): (Cursor, Range<usize>) = if let Origin::Block(_) = self.origin {
            let offset: usize = word.start - self.text.start;
            let start: usize = word.start - offset % BLOCK_LINE;
            let column: usize = Cursor::at_line(0).after(&memory[start..word.start]).column;
            (
                Cursor { line: offset / BLOCK_LINE, column },
                start..(start + BLOCK_LINE).clamp(word.end, self.text.end),
            )
        } else {
            (self.cursor(memory, word.start), self.text.clone())
        };
        Some(Place::new(self.name(), cursor, &memory[start..end], word.start - start..word.end - start))
    }
}
