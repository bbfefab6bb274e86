//! Taking words, strings and comments from the source.
//!
//! Under family rules `>in` is an address and the text ends at a 0.
//! Under standard rules it is an offset into the current line.

use std::ops::Range;

use super::source::Mark;
use crate::error::{Error, Result, code};
use crate::host::streams::STDERR;
use crate::host::text::{SOURCE_LIMIT, reserve, too_large};
use crate::machine::Machine;
use crate::vm::dialect::Rules;
use crate::vm::layout::{GUARD, Variable};

impl Machine {
    /// The line of standard rules. With no source it is empty.
    pub(crate) fn line(&self) -> Range<usize> {
        self.sources.last().map_or(GUARD..GUARD, |source| source.line.clone())
    }

    /// From `>in` to where parsing must stop at the latest.
    #[inline]
    pub(crate) fn unread(&self) -> Result<Range<usize>> {
        let position: i64 = self.vm.get(Variable::In);
        if self.vm.rules == Rules::Standard || self.sources.is_empty() {
            let line: Range<usize> = self.line();
            return Ok(line.start + line.len().min(position as usize)..line.end);
        }
        Ok(self.vm.range(position, 1)?.start..self.vm.bytes().len())
    }

    /// The text from `>in` to its end.
    pub(crate) fn rest(&self) -> Result<&[u8]> {
        let unread: Range<usize> = self.unread()?;
        Ok(&self.vm.bytes()[unread.start..self.scan(unread, 0)])
    }

    #[inline]
    pub(crate) fn seek(&mut self, address: usize) {
        let origin: usize = if self.vm.rules == Rules::Standard { self.line().start } else { 0 };
        self.vm.set(Variable::In, address.wrapping_sub(origin) as i64);
    }

    /// The address of the first `delimiter`, or of the end of the text.
    #[inline]
    fn scan(&self, within: Range<usize>, delimiter: u8) -> usize {
        let text: &[u8] = &self.vm.bytes()[within.clone()];
        let found: Option<usize> = match self.vm.rules {
            Rules::Standard => memchr::memchr(delimiter, text),
            Rules::Family | Rules::Color => memchr::memchr2(delimiter, 0, text),
        };
        found.map_or(within.end, |at| within.start + at)
    }

    /// The next word of the text at hand, which is empty at its end.
    #[inline]
    pub(crate) fn word(&mut self) -> Result<Range<usize>> {
        let unread: Range<usize> = self.unread()?;
        let standard: bool = self.vm.rules == Rules::Standard;
        let text: &[u8] = &self.vm.bytes()[unread.clone()];
        let blank: usize = text.iter().take_while(|&&byte| byte <= b' ' && (byte != 0 || standard)).count();
        let length: usize = text[blank..].iter().take_while(|&&byte| byte > b' ').count();
        if self.vm.rules == Rules::Color
            && let Some(&state) = text[..blank].iter().rfind(|&&byte| byte <= 4)
        {
            self.vm.set(Variable::State, state.into());
        }
        self.vm.spend_on_bytes(blank + length)?;
        let word: Range<usize> = unread.start + blank..unread.start + blank + length;
        self.seek((word.end + usize::from(standard)).min(unread.end));
        if let Some(source) = self.sources.last_mut().filter(|_| length > 0) {
            source.note_word(&word);
        }
        Ok(word)
    }

    /// The next word, which under family rules may be on a later line.
    pub(crate) fn next_word(&mut self) -> Result<Vec<u8>> {
        loop {
            let word: Range<usize> = self.word()?;
            if !word.is_empty() || self.vm.rules == Rules::Standard || !self.refill(true)? {
                // What is cut off is far beyond any limit on a name or a path.
                return Ok(self.vm.bytes()[word.start..word.end.min(word.start + (1 << 16))].to_vec());
            }
        }
    }

    /// The next word, which must be there.
    pub(crate) fn name(&mut self) -> Result<Vec<u8>> {
        Some(self.next_word()?)
            .filter(|name| !name.is_empty())
            .ok_or_else(|| Error::from_code(code::MISSING_NAME))
    }

    /// Whether only spaces and tabs lie before another word.
    pub(crate) fn name_follows(&self) -> Result<bool> {
        let mut unread = self.vm.bytes()[self.unread()?].iter();
        Ok(unread.find(|byte| !b" \t".contains(byte)).is_some_and(|&byte| byte > b' '))
    }

    /// The text up to `delimiter`, and whether that was found. It is passed over.
    #[inline]
    pub(crate) fn parse(&mut self, delimiter: u8) -> Result<(Range<usize>, bool)> {
        let unread: Range<usize> = self.unread()?;
        let end: usize = self.scan(unread.clone(), delimiter);
        let found: bool = end < unread.end && self.vm.bytes()[end] == delimiter;
        self.vm.spend_on_bytes(end - unread.start)?;
        self.seek(end + usize::from(found));
        Ok((unread.start..end, found))
    }

    /// The family's string: after one blank, up to a quote, over any number of lines.
    pub(crate) fn quoted(&mut self) -> Result<Vec<u8>> {
        let mut start: Mark = self.mark();
        let mut text: Vec<u8> = Vec::new();
        loop {
            let (part, closed): (Range<usize>, bool) = self.parse(b'"')?;
            reserve(&mut text, part.len())?;
            text.extend_from_slice(&self.vm.bytes()[part]);
            if closed {
                text.drain(..text.len().min(1));
                return Ok(text);
            } else if text.len() > SOURCE_LIMIT {
                return Err(too_large("the string"));
            } else if !self.refill_from(&mut start)? {
                let error: Error =
                    Error::new(code::UNBALANCED, "unbalanced: this string has no closing `\"`");
                return Err(self.blame(super::hints::for_text(error, &text), start));
            }
        }
    }

    /// Goes on to the next line of something that began at `start`.
    fn refill_from(&mut self, start: &mut Mark) -> Result<bool> {
        if self.sources.last().is_some_and(|source| source.is_stream()) {
            start.place(&mut self.sources, self.vm.bytes());
        }
        self.refill(true)
    }

    /// Skips what follows `(`, and returns where its last line lay.
    pub(crate) fn comment(&mut self) -> Result<Range<usize>> {
        let mut start: Mark = self.mark();
        let mut tight: bool = false;
        let mut first_line: bool = true;
        let mut depth: usize = 0;
        let mut from: usize = self.unread()?.start;
        loop {
            let before: usize = self.unread()?.start;
            let word: Range<usize> = match self.vm.rules {
                Rules::Standard => match self.parse(b')')? {
                    (text, true) => return Ok(text),
                    (text, false) => text.end..text.end,
                },
                Rules::Family | Rules::Color => self.word()?,
            };
            let (gap, text): (&[u8], &[u8]) = self.vm.bytes()[before..word.end].split_at(word.start - before);
            let (line_ends, closes): (bool, bool) = (gap.contains(&b'\n'), text == b")");
            if first_line && !line_ends {
                depth += text.iter().filter(|&&byte| byte == b'(').count();
                let closers: usize = text.iter().filter(|&&byte| byte == b')').count();
                tight |= closers > depth && text.ends_with(b")");
                depth = depth.saturating_sub(closers);
            } else if std::mem::take(&mut first_line) && tight {
                self.warn_of_comment(&mut start)?;
            }
            if closes {
                return Ok(from..word.start);
            } else if !word.is_empty() {
                continue;
            } else if self.refill_from(&mut start)? {
                from = self.unread()?.start;
            } else if self.in_memory_source() {
                return Ok(from..word.start);
            } else {
                let error: Error =
                    Error::new(code::UNBALANCED, "unbalanced: this comment has no closing `)`");
                return Err(self.blame(if tight { error.with_hint(TIGHT.into()) } else { error }, start));
            }
        }
    }

    fn warn_of_comment(&mut self, start: &mut Mark) -> Result<()> {
        let message: &str = "warning: this comment runs past its line";
        let warning: String = match start.place(&mut self.sources, self.vm.bytes()) {
            Some(place) => format!("{place}: {message}\n{}\n  hint: {TIGHT}\n", place.excerpt()),
            None => format!("{message}\n  hint: {TIGHT}\n"),
        };
        self.world.write(STDERR, warning.as_bytes())
    }
}

const TIGHT: &str = "only a `)` that stands alone ends a comment; put a space before it";
