//! A place in source text, and how it is shown without harming the terminal.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

/// Bytes of a long line shown on each side of the marked word, and of a long word.
const CONTEXT: usize = 60;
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

impl Place {
    /// The place of the bytes `word` within `text`, which is line number `line`.
    /// The file's name must be printable.
    pub(crate) fn new(file: Arc<str>, line: usize, text: &[u8], word: Range<usize>) -> Self {
        let (before, after): (&[u8], &[u8]) = (&text[..word.start], &text[word.end..]);
        let shown: &[u8] = &before[char_start(before, before.len().saturating_sub(CONTEXT))..];
        let cut: &str = if shown.len() < before.len() { "..." } else { "" };
        Self {
            file,
            line,
            column: before
                .utf8_chunks()
                .map(|it| it.valid().chars().count() + it.invalid().len())
                .sum::<usize>()
                + 1,
            before: format!("{cut}{}", printable(shown)),
            word: abridged(&text[word]),
            after: abridged(after),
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

    /// The source line, and under it the marks that point at the word.
    pub(crate) fn excerpt(&self) -> String {
        let Self { before, word, after, .. } = self;
        let indent: String = " ".repeat(before.width());
        let marks: String = "^".repeat(word.width().max(1));
        format!("    {before}{word}{after}\n    {indent}{marks}")
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Moves `index` back to the first byte of a UTF-8 character.
fn char_start(text: &[u8], index: usize) -> usize {
    let continues = |at: &usize| text.get(*at).is_some_and(|byte| byte & 0xC0 == 0x80);
    (index.saturating_sub(3)..=index).rev().find(|at| !continues(at)).unwrap_or(index)
}

/// The start of `text`, made printable.
pub(crate) fn abridged(text: &[u8]) -> String {
    if text.len() <= CONTEXT {
        return printable(text);
    }
    printable(&text[..char_start(text, CONTEXT)]) + "..."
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
