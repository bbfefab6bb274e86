//! A place in source text, and how it is shown without harming the terminal.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

#[cfg(feature = "image")]
use crate::image::format;

/// Bytes of a long line that are kept on each side of the marked word.
const CONTEXT: usize = 240;
/// Bytes of a long word that are shown.
const LONGEST_WORD: usize = 60;
const INDENT: &str = "    ";
const CUT: &str = "...";
/// No excerpt is made narrower than this.
const LEAST_COLUMNS: usize = 24;
/// Bytes of a text in which look-alike characters are sought.
const SEARCHED: usize = 4096;

/// Where a word stands in source text. `Display` gives `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// The places in one source share its name.
    file: Arc<str>,
    line: usize,
    column: usize,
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

    /// The cursor after so much more text.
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
    /// The place of the bytes `word` within `text`, which start at `cursor`. The file's name must be printable.
    pub(crate) fn new(
        file: Arc<str>,
        Cursor { line, column }: Cursor,
        text: &[u8],
        word: Range<usize>,
    ) -> Self {
        // A line can be very long, so its ends are sought only as far as it is shown.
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
            line,
            column,
            before: format!("{cut}{}", printable(shown)),
            word: abridged(&text[word]),
            after: start_of(after, CONTEXT),
        }
    }

    /// The file's name, `<eval>` or `<stdin>`.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// As much of the source line as fits, and under it the marks that point at the word.
    fn excerpt(&self, columns: usize) -> String {
        let room: usize = columns.max(LEAST_COLUMNS) - INDENT.len() - 1;
        let word: String = head(&self.word, room - 2 * CUT.len());
        let room: usize = room.saturating_sub(word.width()).max(2 * CUT.len());
        // What one side does not need goes to the other.
        let after: String =
            head(&self.after, room - self.before.width().min(room - room / 3).min(room - CUT.len()));
        let before: String = tail(&self.before, room.saturating_sub(after.width()));
        let marks: String = " ".repeat(before.width()) + &"^".repeat(word.width().max(1));
        format!("{INDENT}{before}{word}{after}\n{INDENT}{marks}")
    }
}

/// A message's first line, and the excerpt if it has a place.
pub(crate) fn heading(place: Option<&Place>, message: &str, columns: usize) -> String {
    match place {
        Some(place) => format!("{place}: {message}\n{}", place.excerpt(columns)),
        None => message.into(),
    }
}

/// The first characters that leave room for a mark of the cut.
fn fitting(characters: impl Iterator<Item = char>, columns: usize) -> impl Iterator<Item = char> {
    let mut used: usize = CUT.len();
    characters.take_while(move |character| {
        used += character.width().unwrap_or(0);
        used <= columns
    })
}

/// As much of the start of `text` as fits.
pub(crate) fn head(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        text.into()
    } else {
        fitting(text.chars(), columns).chain(CUT.chars()).collect()
    }
}

fn tail(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.into();
    }
    let kept: usize = fitting(text.chars().rev(), columns).map(char::len_utf8).sum();
    [CUT, &text[text.len() - kept..]].concat()
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Moves `index` back to the first byte of a UTF-8 character.
pub(crate) fn char_start(text: &[u8], index: usize) -> usize {
    let continues = |at: &usize| text.get(*at).is_some_and(|byte| byte & 0xC0 == 0x80);
    (index.saturating_sub(3)..=index).rev().find(|at| !continues(at)).unwrap_or(index)
}

fn start_of(text: &[u8], bytes: usize) -> String {
    if text.len() <= bytes { printable(text) } else { printable(&text[..char_start(text, bytes)]) + CUT }
}

/// The start of a word, made printable.
pub(crate) fn abridged(word: &[u8]) -> String {
    start_of(word, LONGEST_WORD)
}

/// `text` with control characters, direction overrides and stray bytes spelled out.
pub(crate) fn printable(text: &[u8]) -> String {
    let mut shown = String::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\t' => shown.push_str("    "),
                '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}' => {
                    shown.extend(character.escape_unicode());
                }
                _ if character.is_control() => _ = write!(shown, "\\x{:02X}", character as u32),
                _ => shown.push(character),
            }
        }
        for byte in chunk.invalid() {
            _ = write!(shown, "\\x{byte:02X}");
        }
    }
    shown
}

/// A hint, if `text` starts out with a character that looks like a blank or a quote but is none.
pub(crate) fn lookalike(text: &[u8]) -> Option<&'static str> {
    let text: Cow<str> = String::from_utf8_lossy(&text[..text.len().min(SEARCHED)]);
    if text.contains(['\u{A0}', '\u{2007}', '\u{202F}']) {
        Some("there is a no-break space in it, perhaps pasted from a web page; type a plain space")
    } else if text.contains(['“', '”', '„', '‘', '’']) {
        Some("there is a curly quote in it, perhaps pasted from a web page; type a straight quote")
    } else if text.contains('\u{FEFF}') {
        Some("there is a byte-order mark in it, perhaps from joining two files")
    } else {
        None
    }
}

#[cfg(feature = "image")]
impl Place {
    pub(crate) fn save(&self) -> format::Place {
        let text: [String; 3] = [&self.before, &self.word, &self.after].map(String::clone);
        format::Place {
            file: self.file.to_string(),
            line: self.line as u32,
            column: self.column as u32,
            text,
        }
    }

    pub(crate) fn restore(format::Place { file, line, column, text }: &format::Place) -> Self {
        let [before, word, after] = text.each_ref().map(|text| printable(text.as_bytes()));
        Self {
            file: printable(file.as_bytes()).into(),
            line: *line as usize,
            column: *column as usize,
            before,
            word,
            after,
        }
    }
}
