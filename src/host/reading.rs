//! Reading by handle.
//!
//! A read of standard input uses up nothing until it has all that it needs. So when the host has no
//! input yet, the run can pause, and the same read can be made again later.

use std::io;

use super::files::failure::file_error;
use super::files::handles::BUFFER;
use super::files::read_ahead::ReadAhead;
use super::world::{STDIN, World};
use crate::base::headroom;
use crate::diagnostic::error::{Detour, Error, Result};

/// What the host is asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Data,
    Keys,
}

/// The word that a line is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reader {
    /// A line ends with LF or CRLF.
    Accept,
    /// A lone CR ends a line too, and one that just fits leaves its end unread.
    ReadLine,
}

fn read_error(name: &str, cause: &io::Error) -> Error {
    if cause.kind() == io::ErrorKind::OutOfMemory {
        headroom::exhausted("input")
    } else {
        file_error("read", name, cause)
    }
}

impl World {
    #[inline]
    pub(super) fn ahead(&mut self, handle: i64) -> Result<&mut ReadAhead> {
        if handle == STDIN { Ok(&mut self.input.ahead) } else { Ok(self.files.get(handle)?.ahead()) }
    }

    /// Waits for more input than there is. False at its end.
    fn read_more(&mut self, handle: i64, wanted: Wanted) -> Result<bool> {
        loop {
            if let Some(shortage) =
                self.input.shortage.take().filter(|_| std::mem::take(&mut self.input.gives_up))
            {
                return Err(shortage);
            }
            self.interrupter.poll()?;
            self.flush_quietly()?;
            let (console, ahead) = (&mut self.console, &mut self.input.ahead);
            let (read, name): (io::Result<usize>, &str) = match (handle, wanted) {
                (STDIN, Wanted::Keys) => {
                    (ahead.extend(BUFFER, |space| console.ask(|host| host.read_keys(space))), "the keyboard")
                }
                (STDIN, Wanted::Data) => {
                    (ahead.extend(BUFFER, |space| console.ask(|host| host.read(space))), "standard input")
                }
                _ => self
                    .files
                    .get(handle)
                    .and_then(|file| file.check().map(|()| (file.read_ahead(), file.name())))?,
            };
            match read {
                Ok(count) => return Ok(count > 0),
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) if cause.kind() == io::ErrorKind::WouldBlock && handle == STDIN => {
                    self.input.shortage = Some(read_error(name, &cause));
                    return Err(Error::waiting(Detour::AwaitInput));
                }
                Err(cause) => return Err(read_error(name, &cause)),
            }
        }
    }

    /// Makes the read that has just found no input fail when it is made again.
    pub fn give_up_on_input(&mut self) {
        self.input.gives_up = true;
    }

    /// Waits until so many bytes are at hand. False if the input ends first.
    #[inline]
    pub(super) fn gather(&mut self, handle: i64, count: usize) -> Result<bool> {
        while self.ahead(handle)?.unread().len() < count {
            if !self.read_more(handle, Wanted::Data)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The next byte of standard input, if it has been read already.
    #[inline]
    pub fn key_at_hand(&mut self) -> Option<u8> {
        self.input.ahead.unread().first().copied().inspect(|_| self.input.ahead.consume(1))
    }

    #[inline]
    pub fn key(&mut self) -> Result<Option<u8>> {
        if self.input.ahead.unread().is_empty() {
            self.read_more(STDIN, Wanted::Keys)?;
        }
        Ok(self.key_at_hand())
    }

    /// The byte that `key` would give after so many others. It stays unread.
    pub fn peek_key(&mut self, skipped: usize) -> Result<Option<u8>> {
        while self.input.ahead.unread().len() <= skipped && self.read_more(STDIN, Wanted::Keys)? {}
        Ok(self.input.ahead.unread().get(skipped).copied())
    }

    pub fn has_key(&mut self) -> Result<bool> {
        if !self.input.ahead.unread().is_empty() {
            return Ok(true);
        }
        self.flush_quietly()?;
        self.console.ask(|host| host.has_keys()).map_err(|cause| file_error("read", "the keyboard", &cause))
    }

    /// Fills `buffer` unless the input ends first, and returns the count.
    pub fn read(&mut self, handle: i64, buffer: &mut [u8]) -> Result<usize> {
        let mut count: usize = 0;
        loop {
            let missing: usize = buffer.len() - count;
            let goes_on: bool =
                self.gather(handle, if handle == STDIN { missing } else { missing.min(1) })?;
            let ahead: &mut ReadAhead = self.ahead(handle)?;
            let taken: usize = ahead.unread().len().min(missing);
            buffer[count..count + taken].copy_from_slice(&ahead.unread()[..taken]);
            ahead.consume(taken);
            count += taken;
            if !goes_on || count == buffer.len() {
                return Ok(count);
            }
        }
    }

    /// Reads data up to the end of a line, or until `buffer` is full; `None` at the end of input.
    pub fn read_line(&mut self, handle: i64, buffer: &mut [u8], reader: Reader) -> Result<Option<usize>> {
        // A line end counts if it starts below this.
        let limit: usize = buffer.len() + usize::from(reader == Reader::Accept);
        let (mut scanned, mut has_ended): (usize, bool) = (0, false);
        loop {
            let ahead: &mut ReadAhead = self.ahead(handle)?;
            let text: &[u8] = &ahead.unread()[..ahead.unread().len().min(limit + 1)];
            let line: Option<(usize, usize)> = match reader {
                Reader::Accept => memchr::memchr(b'\n', &text[scanned..])
                    .map(|at| scanned + at)
                    .map(|at| (at - usize::from(text[..at].ends_with(b"\r")), at + 1)),
                Reader::ReadLine => memchr::memchr2(b'\n', b'\r', &text[scanned..])
                    .map(|at| scanned + at)
                    .filter(|&at| has_ended || &text[at..] != b"\r")
                    .map(|at| (at, at + 1 + usize::from(text[at..].starts_with(b"\r\n")))),
            };
            let is_full: bool = text.len() > buffer.len() && (text.len() > limit || !text.ends_with(b"\r"));
            let (count, used): (usize, usize) = match line.filter(|&(length, _)| length < limit) {
                Some(line) => line,
                None if has_ended && text.is_empty() => return Ok(None),
                None if has_ended || is_full => (text.len().min(buffer.len()), text.len().min(buffer.len())),
                None => {
                    // What a return means depends on the byte after it.
                    scanned = text.len().saturating_sub(1);
                    has_ended = !self.read_more(handle, Wanted::Data)?;
                    continue;
                }
            };
            buffer[..count].copy_from_slice(&text[..count]);
            ahead.consume(used);
            return Ok(Some(count));
        }
    }
}
