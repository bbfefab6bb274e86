//! Reading by handle.
//!
//! A read that may have to wait consumes no input until it has all that it needs. So when there is no input
//! yet, the run can pause or another task can run, and the same read can be retried later.

use std::io;

use super::files::encoding::{MARKS, is_unmarked_utf16};
use super::files::failure::file_error;
use super::files::handles::BUFFER;
use super::files::read_ahead::ReadAhead;
use super::world::{STDIN, World};
use crate::base::attempt::{Attempt, Awaited, NotDone};
use crate::base::headroom;
use crate::diagnostic::error::{Error, Result};

/// Which host method reads standard input: `Host::read` for data, or `Host::read_keys` for keys.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Data,
    Keys,
}

/// The rules for reading a line, which differ between `accept` and `read-line`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineMode {
    /// A line ends with LF or CRLF.
    Accept,
    /// A line ends with LF, CRLF or a lone CR. If a line exactly fills the buffer, its terminator stays
    /// unread.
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

    /// Reads more input into the handle's buffer, waiting if necessary. Returns false at the end of input.
    fn read_more(&mut self, handle: i64, wanted: Wanted) -> Attempt<bool> {
        loop {
            if let Some(would_block_error) =
                self.input.would_block_error.take().filter(|_| self.input.must_block)
            {
                self.input.must_block = false;
                return Err(would_block_error.into());
            }
            self.interrupter.poll()?;
            self.flush_quietly()?;
            if self.input.is_shared && !self.input.must_block && !self.is_ready(handle, wanted)? {
                return Err(NotDone::Waiting(Awaited::Input));
            }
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
            if read.as_ref().is_err_and(|cause| cause.kind() == io::ErrorKind::Interrupted) {
                continue;
            }
            self.input.must_block = false;
            return match read {
                Ok(count) => {
                    self.input.reads += 1;
                    Ok(count > 0)
                }
                Err(cause) if cause.kind() == io::ErrorKind::WouldBlock && handle == STDIN => {
                    self.input.would_block_error = Some(read_error(name, &cause));
                    Err(NotDone::Waiting(Awaited::Input))
                }
                Err(cause) => Err(read_error(name, &cause).into()),
            };
        }
    }

    /// Returns true if a read would not block.
    fn is_ready(&mut self, handle: i64, wanted: Wanted) -> Result<bool> {
        match (handle, wanted) {
            (STDIN, Wanted::Keys) => self.ask_for_keys(),
            (STDIN, Wanted::Data) => self
                .console
                .ask(|host| host.has_input())
                .map_err(|cause| file_error("read", "standard input", &cause)),
            _ => Ok(self.files.get(handle)?.is_ready()),
        }
    }

    /// Sets whether other tasks can run. If they can, a read that would block is postponed instead.
    pub fn set_shared(&mut self, is_shared: bool) {
        (self.input.is_shared, self.input.must_block) = (is_shared, false);
    }

    /// Returns the number of completed reads. A change in the count shows that input is flowing.
    pub fn reads(&self) -> u64 {
        self.input.reads
    }

    /// Returns true if the last read found that the host has no input and will not block for any.
    pub fn is_starved(&self) -> bool {
        self.input.would_block_error.is_some()
    }

    /// Forces the postponed read to finish when it is retried. The read then blocks, or fails if the host
    /// will not block.
    pub fn insist_on_input(&mut self) {
        self.input.must_block = true;
    }

    /// Runs `work` with blocking reads, for work that cannot be retried.
    pub(super) fn blocking<T>(&mut self, work: impl FnOnce(&mut Self) -> Attempt<T>) -> Result<T> {
        let is_shared: bool = std::mem::take(&mut self.input.is_shared);
        let attempt: Attempt<T> = work(self);
        self.input.is_shared = is_shared;
        attempt.map_err(|not_done| match not_done {
            NotDone::Failed(error) => error,
            NotDone::Waiting(_) => read_error("the source", &io::ErrorKind::WouldBlock.into()),
        })
    }

    /// Reads until `count` bytes are buffered. Returns false if the input ends first.
    #[inline]
    pub(super) fn gather(&mut self, handle: i64, count: usize) -> Attempt<bool> {
        while self.ahead(handle)?.unread().len() < count {
            if !self.read_more(handle, Wanted::Data)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Skips the byte-order mark of a file that is still untouched, and has UTF-16 converted. Does nothing for a
    /// handle that is not a file's.
    #[inline]
    pub fn read_as_text(&mut self, handle: i64) -> Attempt<()> {
        if !self.ahead(handle).is_ok_and(|ahead| ahead.is_untouched()) {
            return Ok(());
        }
        let is_undecided =
            |start: &[u8]| MARKS.iter().any(|(mark, _)| mark.len() > start.len() && mark.starts_with(start));
        while is_undecided(self.ahead(handle)?.unread()) && self.read_more(handle, Wanted::Data)? {}
        let name: String = self.file_name(handle).unwrap_or("standard input").into();
        if is_unmarked_utf16(self.ahead(handle)?.unread()) {
            let cause = io::Error::other("it seems to be UTF-16 with no byte-order mark; save it as UTF-8");
            return Err(read_error(&name, &cause).into());
        }
        Ok(self.ahead(handle)?.skip_mark().map_err(|cause| read_error(&name, &cause))?)
    }

    /// Has the host's line editor read a line, if there is such an editor and no input is waiting.
    pub fn edit_line(&mut self, prompt: &'static str) -> Result<Option<Option<Vec<u8>>>> {
        self.flush_quietly()?;
        let is_free: bool = self.input.ahead.unread().is_empty();
        let edited = self.console.ask(|host| Ok(is_free.then(|| host.edit_line(prompt)).flatten()));
        edited.map_err(|cause| read_error("the keyboard", &cause))
    }

    /// Consumes and returns the next byte of standard input, if it is already buffered.
    #[inline]
    pub fn key_at_hand(&mut self) -> Option<u8> {
        self.input.ahead.unread().first().copied().inspect(|_| self.input.ahead.consume(1))
    }

    #[inline]
    pub fn key(&mut self) -> Attempt<Option<u8>> {
        if self.input.ahead.unread().is_empty() {
            self.read_more(STDIN, Wanted::Keys)?;
        }
        Ok(self.key_at_hand())
    }

    /// Returns the byte that `key` would return after `skipped` other bytes, without consuming anything.
    pub fn peek_key(&mut self, skipped: usize) -> Attempt<Option<u8>> {
        while self.input.ahead.unread().len() <= skipped && self.read_more(STDIN, Wanted::Keys)? {}
        Ok(self.input.ahead.unread().get(skipped).copied())
    }

    pub fn has_key(&mut self) -> Result<bool> {
        if !self.input.ahead.unread().is_empty() {
            return Ok(true);
        }
        self.flush_quietly().and_then(|()| self.ask_for_keys())
    }

    fn ask_for_keys(&mut self) -> Result<bool> {
        self.console.ask(|host| host.has_keys()).map_err(|cause| file_error("read", "the keyboard", &cause))
    }

    /// Fills `buffer` unless the input ends first, and returns the number of bytes read.
    #[inline]
    pub fn read(&mut self, handle: i64, buffer: &mut [u8]) -> Attempt<usize> {
        let ahead: &mut ReadAhead = self.ahead(handle)?;
        match (ahead.unread().get(..buffer.len()), &mut *buffer) {
            (Some(&[byte]), [place]) => *place = byte,
            (Some(bytes), _) => buffer.copy_from_slice(bytes),
            (None, _) => return self.read_in_parts(handle, buffer),
        }
        ahead.consume(buffer.len());
        Ok(buffer.len())
    }

    #[inline(never)]
    fn read_in_parts(&mut self, handle: i64, buffer: &mut [u8]) -> Attempt<usize> {
        let (mut count, may_wait): (usize, bool) =
            (0, handle == STDIN || (self.input.is_shared && self.files.get(handle)?.is_stream()));
        loop {
            let missing: usize = buffer.len() - count;
            let goes_on: bool = self.gather(handle, if may_wait { missing } else { missing.min(1) })?;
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

    /// Reads up to the end of a line, or until `buffer` is full, and returns the length without the
    /// terminator. Returns `None` at the end of input.
    pub fn read_line(&mut self, handle: i64, buffer: &mut [u8], reader: LineMode) -> Attempt<Option<usize>> {
        // A terminator ends the line only if it starts before this offset.
        let limit: usize = buffer.len() + usize::from(reader == LineMode::Accept);
        let (mut scanned, mut has_ended): (usize, bool) = (0, false);
        loop {
            let ahead: &mut ReadAhead = self.ahead(handle)?;
            let text: &[u8] = &ahead.unread()[..ahead.unread().len().min(limit + 1)];
            let line: Option<(usize, usize)> = match reader {
                LineMode::Accept => memchr::memchr(b'\n', &text[scanned..])
                    .map(|at| scanned + at)
                    .map(|at| (at - usize::from(text[..at].ends_with(b"\r")), at + 1)),
                LineMode::ReadLine => memchr::memchr2(b'\n', b'\r', &text[scanned..])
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
                    // Scan the last byte again, because a CR may turn out to be the start of a CRLF.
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
