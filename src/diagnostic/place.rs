//! Source locations.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::text::{CUT, abridged, char_start, printable, start_of};

/// Bytes of a long line that are kept on each side of the marked word.
const CONTEXT: usize = 240;
/// The location of a word in source text. `Display` writes `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// The name of the source, which all locations in that source share.
    file: Arc<str>,
    line: usize,
    column: usize,
    end_column: usize,
    before: String,
    word: String,
    after: String,
}

/// A line number, and a column that counts characters from 1.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    pub line: usize,
    pub column: usize,
}

impl Cursor {
    pub fn at_line(line: usize) -> Self {
        Self { line, column: 1 }
    }

    /// Returns the cursor advanced past `text`.
    pub fn after(self, text: &[u8]) -> Self {
        let (start, last_line): (Self, &[u8]) = match memchr::memrchr(b'\n', text) {
            Some(end) => {
                (Self::at_line(self.line + memchr::memchr_iter(b'\n', text).count()), &text[end + 1..])
            }
            None => (self, text),
        };
        let characters = last_line.utf8_chunks().map(|it| it.valid().chars().count() + it.invalid().len());
        Self { column: start.column + characters.sum::<usize>(), ..start }
    }
}

impl Place {
    /// Creates the location of the byte range `word` in `text`. `cursor` is the line and column at which the
    /// word starts. `file` must already be printable.
    pub(crate) fn new(file: Arc<str>, cursor: Cursor, text: &[u8], word: Range<usize>) -> Self {
        // A line can be very long, so search for its ends only as far as an excerpt can show.
        const REACH: usize = CONTEXT + char::MAX_LEN_UTF8;
        let is_line_end = |byte: &u8| *byte == b'\n';
        let before: &[u8] =
            text[word.start.saturating_sub(REACH)..word.start].rsplit(is_line_end).next().unwrap_or_default();
        let after: &[u8] =
            text[word.end..text.len().min(word.end + REACH)].split(is_line_end).next().unwrap_or_default();
        let shown: &[u8] = &before[char_start(before, before.len().saturating_sub(CONTEXT))..];
        let cut: &str = if shown.len() < before.len() { CUT } else { "" };
        Self {
            file,
            line: cursor.line,
            column: cursor.column,
            end_column: cursor.after(&text[word.clone()]).column,
            before: format!("{cut}{}", printable(shown)),
            word: abridged(&text[word]),
            after: start_of(after, CONTEXT),
        }
    }

    /// Returns the file's name, or `<eval>` or `<stdin>`.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Returns the line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Returns the column, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// Returns the column just after the word. A word never extends past its line.
    pub fn end_column(&self) -> usize {
        self.end_column
    }

    /// Returns three printable parts of the line: the text before the word, the word, and the text after it.
    /// Long parts are truncated.
    pub(crate) fn text(&self) -> [&str; 3] {
        [&self.before, &self.word, &self.after]
    }

    /// Rebuilds a location from the three parts that `text` returns. All the strings are made printable.
    #[cfg(feature = "image")]
    pub(crate) fn from_text(file: &str, cursor: Cursor, text: [&str; 3]) -> Self {
        let [before, word, after] = text.map(|text| printable(text.as_bytes()));
        let (Cursor { line, column }, end): (Cursor, Cursor) = (cursor, cursor.after(word.as_bytes()));
        Self {
            file: printable(file.as_bytes()).into(),
            line,
            column,
            end_column: end.column,
            before,
            word,
            after,
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}
