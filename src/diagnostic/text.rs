//! Makes a program's text safe to show on a terminal, and cuts it to fit.

use std::borrow::Cow;
use std::fmt::Write;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Bytes of a long word that are shown.
const LONGEST_WORD: usize = 60;
pub const CUT: &str = "...";
/// The number of bytes at the start of a text that `lookalike` searches.
const SEARCHED: usize = 4096;

/// Moves `index` back to the first byte of a UTF-8 character.
pub fn char_start(text: &[u8], index: usize) -> usize {
    let continues = |at: &usize| text.get(*at).is_some_and(|byte| byte & 0xC0 == 0x80);
    (index.saturating_sub(3)..=index).rev().find(|at| !continues(at)).unwrap_or(index)
}

pub fn start_of(text: &[u8], bytes: usize) -> String {
    if text.len() <= bytes { printable(text) } else { printable(&text[..char_start(text, bytes)]) + CUT }
}

/// Returns a word made printable, and truncated if it is long.
pub fn abridged(word: &[u8]) -> String {
    start_of(word, LONGEST_WORD)
}

/// Returns `text` with control characters, text direction overrides and invalid UTF-8 bytes escaped.
pub fn printable(text: &[u8]) -> String {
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

/// Returns a hint if the first part of `text` has a character that is easy to overlook: a no-break space, a
/// curly quote or a byte-order mark.
pub fn lookalike(text: &[u8]) -> Option<&'static str> {
    let text: Cow<str> = String::from_utf8_lossy(&text[..text.len().min(SEARCHED)]);
    if text.contains(['\u{A0}', '\u{2007}', '\u{202F}']) {
        Some("the text has a no-break space, perhaps pasted from a web page; type a plain space")
    } else if text.contains(['“', '”', '„', '‘', '’']) {
        Some("the text has a curly quote, perhaps pasted from a web page; type a straight quote")
    } else if text.contains('\u{FEFF}') {
        Some("the text has a byte-order mark, perhaps from joining two files")
    } else {
        None
    }
}

/// Yields the leading characters that fit in `columns`, leaving room for the `...` that marks a cut.
fn fitting(characters: impl Iterator<Item = char>, columns: usize) -> impl Iterator<Item = char> {
    let mut used: usize = CUT.len();
    characters.take_while(move |character| {
        used += character.width().unwrap_or(0);
        used <= columns
    })
}

/// Returns as much of the start of `text` as fits in `columns`, with `...` if it was cut.
pub fn head(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        text.into()
    } else {
        fitting(text.chars(), columns).chain(CUT.chars()).collect()
    }
}

/// Returns as much of the end of `text` as fits in `columns`, with `...` if it was cut.
pub fn tail(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.into();
    }
    let kept: usize = fitting(text.chars().rev(), columns).map(char::len_utf8).sum();
    [CUT, &text[text.len() - kept..]].concat()
}
