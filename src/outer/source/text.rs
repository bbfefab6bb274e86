//! One source of text, and places in it.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use crate::diagnostic::place::{Cursor, Place};
use crate::diagnostic::text::printable;
use crate::vm::Vm;
use crate::vm::dictionary::entries::Entry;
use crate::vm::heap::blocks::Owner;

/// The characters in a line of a block. Those lines are numbered from 0.
pub const BLOCK_LINE: usize = 64;

pub enum Origin {
    /// Part of the built-in boot file.
    BuiltIn,
    /// A bundled library, by its name.
    Library(Box<str>),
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
    pub(super) origin: Origin,
    /// How many sources were begun before it.
    pub(super) reading: u32,
    pub(super) ending: Ending,
    pub(super) parser: Parser,
    /// What places call it, once one has been made.
    pub(super) name: Option<Arc<str>>,
    /// The heap block that holds the text, which is all of a file or the latest line of a stream.
    pub(super) text: Range<usize>,
    /// The number of the text's first line.
    pub(super) first_line: usize,
    /// Where `>in` is an offset, the line that it counts from.
    pub(super) line: Range<usize>,
    /// The bytes after that line that the program has read as data.
    pub(super) taken: usize,
    /// What `source-id` gives.
    pub(super) id: i64,
    /// The word last read from the text.
    pub(super) word: Range<usize>,
    /// The address whose line and column were worked out last, so that finding places stays linear.
    pub(super) counted: Option<(usize, Cursor)>,
    /// `>in` of the source around this one.
    pub(super) outer_in: i64,
    /// A stream's next line, once the driver has fetched it. It is empty at the stream's end.
    pub(super) next_line: Option<Vec<u8>>,
    pub(super) unfinished: Option<Box<Unfinished>>,
    /// The running word, if it opens a control structure.
    pub(super) opener: Option<Opener>,
    /// The tools have seen the next word, which is now to be interpreted.
    pub(super) is_next_word_seen: bool,
}

pub(super) fn line_feeds(text: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', text).count()
}

pub fn line_end(memory: &[u8], within: Range<usize>) -> usize {
    memchr::memchr(b'\n', &memory[within.clone()]).map_or(within.end, |at| within.start + at)
}

impl Source {
    pub(super) fn new(origin: Origin, reading: u32, ending: Ending, outer_in: i64, id: i64) -> Self {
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

    #[inline]
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    #[inline]
    pub fn reading(&self) -> u32 {
        self.reading
    }

    pub fn ending(&self) -> Ending {
        self.ending
    }

    pub fn text(&self) -> Range<usize> {
        self.text.clone()
    }

    #[inline]
    pub fn word(&self) -> Range<usize> {
        self.word.clone()
    }

    pub fn unfinished(&self) -> Option<&Unfinished> {
        self.unfinished.as_deref()
    }

    /// Whether something must be done before the next word is read.
    #[inline]
    pub fn has_business(&self) -> bool {
        self.opener.is_some() || self.unfinished.is_some() || self.parser != Parser::Interpreter
    }

    /// Says who reads the source. A word that does is given only once.
    pub fn take_parser(&mut self) -> Parser {
        let next: Parser = if self.parser == Parser::Interpreter { self.parser } else { Parser::Started };
        std::mem::replace(&mut self.parser, next)
    }

    pub fn replace_opener(&mut self, opener: Option<Opener>) -> Option<Opener> {
        std::mem::replace(&mut self.opener, opener)
    }

    /// Gives a stream the line that it is waiting for, which is empty at its end.
    pub fn supply_line(&mut self, line: Vec<u8>) {
        self.next_line = Some(line);
    }

    /// Ends a stream's wait for a line that will not come.
    pub fn abandon_line(&mut self) {
        self.unfinished = None;
    }

    #[inline]
    pub fn release_text(&mut self, vm: &mut Vm) {
        if self.text.start != 0 {
            self.first_line += line_feeds(&vm.bytes()[self.text.clone()]);
            vm.free(self.text.start, Owner::Kernel);
            (self.text, self.line, self.word, self.counted) = (0..0, 0..0, 0..0, None);
        }
    }

    /// True once for each word, when the tools have yet to see the word.
    pub fn is_due_for_hook(&mut self) -> bool {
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
