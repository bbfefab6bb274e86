//! One source of text, and source locations within it.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use crate::diagnostic::place::{Cursor, Place};
use crate::diagnostic::text::printable;
use crate::vm::Vm;
use crate::vm::dictionary::entries::Entry;
use crate::vm::heap::blocks::Owner;

/// The number of characters in a line of a block. A block's lines are numbered from 0.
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
    /// A program's own string, as given to `evaluate`. It is read in place, so the source owns no text.
    Memory,
}

/// What is to be done at the end of a source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// A definition may stay open, and continue in whatever is interpreted next.
    Open,
    /// An open definition or control structure is an error.
    Closed,
    /// The source replaces the rest of the enclosing source, which is skipped.
    Replaces,
}

/// A lazy source location. It is resolved ("settled") to a line and column only when those are needed, or
/// when the source's text is about to be freed.
#[derive(Clone)]
pub enum Mark {
    Pending { source: usize, word: Range<usize> },
    Resolved(Option<Box<Place>>),
}

/// What parses a source: the text interpreter, or the word given to `execute-parsing`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parser {
    Interpreter,
    /// The word with this execution token, which has not been started yet.
    Word(i64),
    /// That word has been started, and the source ends when it returns.
    Started,
}

/// A `:`, string or comment that began on an earlier line of a stream, and is waiting for the next line.
pub enum Unfinished {
    Colon(Mark),
    Quoted { start: Mark, text: Vec<u8> },
    Comment(OpenComment),
}

pub struct OpenComment {
    pub start: Mark,
    pub is_on_first_line: bool,
    /// True if a word on the first line ended in an unmatched `)`, which was probably meant to end the
    /// comment.
    pub has_tight_closer: bool,
    /// The text of the lines that have been read.
    pub earlier: Vec<u8>,
}

/// A word that opens a control structure, with its location and the data stack's depth before it ran.
#[derive(Clone)]
pub struct Opener {
    pub entry: Entry,
    pub mark: Mark,
    pub depth: i64,
}

pub struct Source {
    pub(super) origin: Origin,
    /// A serial number, which tells this source from every other, even an earlier reading of the same file.
    pub(super) reading: u32,
    pub(super) ending: Ending,
    pub(super) parser: Parser,
    /// The name shown in source locations. It is computed when first needed.
    pub(super) name: Option<Arc<str>>,
    /// The heap block that holds the text, which is all of a file or the latest line of a stream.
    pub(super) text: Range<usize>,
    /// The number of the text's first line.
    pub(super) first_line: usize,
    /// The current line. In standard Forth, `>in` is an offset into it.
    pub(super) line: Range<usize>,
    /// The number of bytes after the current line that the program has read as data.
    pub(super) taken: usize,
    /// The value of `source-id`.
    pub(super) id: i64,
    /// The word last read from the text.
    pub(super) word: Range<usize>,
    /// The last address whose line and column were computed. Counting on from there keeps the total time
    /// linear.
    pub(super) counted: Option<(usize, Cursor)>,
    /// The enclosing source's `>in`, which is restored when this source ends.
    pub(super) outer_in: i64,
    /// A stream's next line, once the driver has fetched it. It is empty at the stream's end.
    pub(super) next_line: Option<Vec<u8>>,
    pub(super) unfinished: Option<Box<Unfinished>>,
    /// The running word, if it opens a control structure.
    pub(super) opener: Option<Opener>,
    /// True if the tools have seen the next word, so that it can now be interpreted.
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

    /// Returns true if the text interpreter has pending work to do before it reads the next word.
    #[inline]
    pub fn has_pending_work(&self) -> bool {
        self.opener.is_some() || self.unfinished.is_some() || self.parser != Parser::Interpreter
    }

    /// Returns what parses the source. `Parser::Word` is returned only once, and `Parser::Started`
    /// afterwards.
    pub fn take_parser(&mut self) -> Parser {
        let next: Parser = if self.parser == Parser::Interpreter { self.parser } else { Parser::Started };
        std::mem::replace(&mut self.parser, next)
    }

    pub fn replace_opener(&mut self, opener: Option<Opener>) -> Option<Opener> {
        std::mem::replace(&mut self.opener, opener)
    }

    /// Supplies the line that a stream is waiting for. An empty line means the end of the stream.
    pub fn supply_line(&mut self, line: Vec<u8>) {
        self.next_line = Some(line);
    }

    /// Counts lines of a stream that the program has read as data.
    pub fn skip_lines(&mut self, count: usize) {
        self.first_line += count;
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

    /// Returns true and false in turn: true when the tools have yet to see the next word, and false once they
    /// have.
    pub fn take_hook_turn(&mut self) -> bool {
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

    /// Returns the address at which the text continues after the current line.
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

    /// Returns the line and column of an address in the text.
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
