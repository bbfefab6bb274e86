//! The decoder that all source text passes through. It accepts UTF-8, or UTF-16 with a byte-order mark, and
//! any style of line ending. It produces UTF-8 with line feeds.

use super::files::encoding::{Charset, HIGH_SURROGATES, MARKS};

use crate::base::headroom;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};

/// The most bytes in a source file, and in a line of a stream.
pub const SOURCE_LIMIT: usize = 64 << 20;
const CTRL_Z: u8 = 0x1A;
const LINE_FEED: u16 = b'\n' as u16;
const RETURN: u16 = b'\r' as u16;
/// An incremental decoder. It never consumes a byte beyond the end of a line, so a program can read the data
/// that follows its own source.
#[derive(Default)]
pub struct Decoder {
    encoding: Charset,
    /// The bytes of an incomplete byte-order mark or UTF-16 character.
    held: Vec<u8>,
    after_return: bool,
    after_nul: bool,
    bytes_read: usize,
}

pub fn too_large(what: &str) -> Error {
    Error::new(code::OUT_OF_MEMORY, format!("{what} is too large: the limit is 64 MiB"))
}

/// Reserves room for more text. If memory is short, this fails instead of aborting the process.
pub fn reserve(text: &mut Vec<u8>, bytes: usize) -> Result<()> {
    headroom::reserve(text, bytes, "the source text")
}

impl Decoder {
    /// Decodes `input` up to the end of a line, and appends the result to `text`. Returns the number of bytes
    /// consumed, and whether the line is complete.
    pub fn feed(&mut self, input: &[u8], text: &mut Vec<u8>) -> Result<(usize, bool)> {
        let start: usize = text.len();
        // Two bytes of UTF-16 can become three bytes of UTF-8.
        reserve(text, input.len() / 2 * 3 + 8)?;
        let progress: (usize, bool) = match self.encoding {
            Charset::Undecided => self.feed_mark(input[0], text),
            Charset::Bytes => self.feed_bytes(input, text),
            Charset::Utf16Little | Charset::Utf16Big => self.feed_utf16(input, text),
        };
        self.bytes_read += progress.0;
        self.trim_padding(text, start).map(|()| progress)
    }

    /// Returns the number of input bytes that count against `SOURCE_LIMIT`.
    pub fn bytes_read(&self) -> usize {
        self.bytes_read
    }

    pub fn restart_count(&mut self) {
        self.bytes_read = 0;
    }

    /// Appends any held bytes at the end of input, and removes trailing Ctrl-Z characters.
    pub fn finish(&mut self, text: &mut Vec<u8>) -> Result<()> {
        let start: usize = text.len();
        match self.encoding {
            Charset::Undecided | Charset::Bytes => text.append(&mut self.held),
            Charset::Utf16Little | Charset::Utf16Big => self.release_utf16(text),
        }
        self.trim_padding(text, start)?;
        while text.pop_if(|byte| *byte == CTRL_Z).is_some() {}
        Ok(())
    }

    fn feed_mark(&mut self, byte: u8, text: &mut Vec<u8>) -> (usize, bool) {
        self.held.push(byte);
        let Some(&(mark, encoding)) = MARKS.iter().find(|(mark, _)| mark.starts_with(&self.held)) else {
            self.held.pop();
            text.append(&mut self.held);
            self.encoding = Charset::Bytes;
            return (0, false);
        };
        if mark == self.held {
            self.held.clear();
            self.encoding = encoding;
        }
        (1, false)
    }

    fn feed_bytes(&mut self, input: &[u8], text: &mut Vec<u8>) -> (usize, bool) {
        if std::mem::take(&mut self.after_return) && input[0] == b'\n' {
            return (1, false);
        }
        let Some(end) = memchr::memchr2(b'\n', b'\r', input) else {
            text.extend_from_slice(input);
            return (input.len(), false);
        };
        text.extend_from_slice(&input[..end]);
        text.push(b'\n');
        self.after_return = input[end..] == *b"\r";
        (end + 1 + usize::from(input[end..].starts_with(b"\r\n")), true)
    }

    fn feed_utf16(&mut self, input: &[u8], text: &mut Vec<u8>) -> (usize, bool) {
        for (index, &byte) in input.iter().enumerate() {
            self.held.push(byte);
            let Some(&pair) = self.held.last_chunk().filter(|_| self.held.len().is_multiple_of(2)) else {
                continue;
            };
            let unit: u16 = self.encoding.unit(pair);
            let after_return: bool = std::mem::replace(&mut self.after_return, unit == RETURN);
            if unit == LINE_FEED || unit == RETURN {
                self.held.truncate(self.held.len() - 2);
                if unit == RETURN || !after_return {
                    self.release_utf16(text);
                    text.push(b'\n');
                    return (index + 1, true);
                }
            } else if !HIGH_SURROGATES.contains(&unit) || self.held.len() > 2 {
                self.release_utf16(text);
            }
        }
        (input.len(), false)
    }

    fn release_utf16(&mut self, text: &mut Vec<u8>) {
        // A byte that is left over at the end, such as a Ctrl-Z, is padding.
        self.held.truncate(self.held.len() & !1);
        text.extend_from_slice(self.encoding.convert(&mut self.held, true).as_bytes());
    }

    /// Removes everything from the first NUL on. Fails if anything but spaces and control characters follows
    /// the NUL.
    fn trim_padding(&mut self, text: &mut Vec<u8>, start: usize) -> Result<()> {
        let nul: Option<usize> = if self.after_nul { Some(0) } else { memchr::memchr(0, &text[start..]) };
        let Some(nul) = nul else { return Ok(()) };
        self.after_nul = true;
        if text.drain(start + nul..).all(|byte| byte <= b' ') {
            return Ok(());
        }
        let hint: &str = "is this a binary file, or UTF-16 without a byte-order mark? Save it as UTF-8";
        Err(Error::new(code::FILE, "the file has a NUL byte with text after it").with_hint(hint.into()))
    }
}

/// Decodes a complete text that is already in memory.
pub fn clean(mut raw: &[u8]) -> Result<Vec<u8>> {
    let (mut decoder, mut text): (Decoder, Vec<u8>) = Default::default();
    while !raw.is_empty() {
        raw = &raw[decoder.feed(raw, &mut text)?.0..];
    }
    decoder.finish(&mut text).map(|()| text)
}
