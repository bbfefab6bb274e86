//! Reading and writing by handle: the console's three streams, and open files.

use std::io;

use super::buffered::{OpenFile, ReadAhead};
use super::text::{Reader, SOURCE_LIMIT, too_large};
use super::{BUFFER, World, file_error};
use crate::error::{Error, ErrorKind, Result, code};

pub const STDIN: i64 = 1;
pub const STDOUT: i64 = 2;
pub const STDERR: i64 = 3;

fn is_exit(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Exit(_))
}

fn is_stop(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::TimedOut)
}

/// A failure to write matters more than a wish to end, and follows any other error.
fn combine(outcome: Result<()>, flushed: Result<()>) -> Result<()> {
    match (outcome, flushed) {
        (Err(first), Err(second)) if is_exit(&second) => Err(first),
        (Err(first), Err(second)) if is_exit(&first) => Err(second),
        (Err(first), Err(second)) => Err(first.followed_by(second)),
        (outcome, flushed) => outcome.and(flushed),
    }
}

impl World {
    pub fn file(&mut self, handle: i64) -> Result<&mut OpenFile> {
        let bad = || Error::new(code::FILE, format!("bad file handle {handle}"));
        self.files.get_mut(&handle).ok_or_else(bad)
    }

    /// Gets what was written to a handle to its disk or its reader.
    pub fn sync(&mut self, handle: i64) -> Result<()> {
        match handle {
            STDIN..=STDERR => self.console.flush(),
            _ => self.file(handle)?.sync(),
        }
    }

    pub fn close(&mut self, handle: i64) -> Result<()> {
        if let STDIN..=STDERR = handle {
            return self.console.flush();
        }
        // After an interrupt the file stays open, with the rest of its data.
        self.file(handle)?.flush_quietly(false)?;
        self.files.remove(&handle).map_or(Ok(()), |mut file| file.check())
    }

    /// Flushes everything before a wait. Each failure stays with its own handle.
    pub fn flush_quietly(&mut self) -> Result<()> {
        self.files.values_mut().try_for_each(|file| file.flush_quietly(false))?;
        self.console.flush_quietly()
    }

    /// Flushes everything when a run has ended with `outcome`, and adds each failure not yet reported.
    #[inline]
    pub fn finish(&mut self, mut outcome: Result<()>) -> Result<()> {
        let mut is_stopping: bool = outcome.as_ref().is_err_and(is_stop);
        for file in self.files.values_mut() {
            while let Err(stop) = file.flush_quietly(is_stopping) {
                (outcome, is_stopping) = (combine(outcome, Err(stop)), true);
            }
            outcome = combine(outcome, file.check());
        }
        if !is_stopping {
            let flushed: Result<()> = self.console.flush();
            is_stopping = flushed.as_ref().is_err_and(is_stop);
            outcome = combine(outcome, flushed);
        }
        if is_stopping { combine(outcome, self.console.flush_finally()) } else { outcome }
    }

    #[inline]
    pub fn write(&mut self, handle: i64, bytes: &[u8]) -> Result<()> {
        match handle {
            STDOUT => self.console.write(bytes),
            STDERR => self.console.write_error(bytes),
            _ => self.file(handle)?.write(bytes),
        }
    }

    fn ahead(&mut self, handle: i64) -> Result<&mut ReadAhead> {
        if handle == STDIN { Ok(&mut self.input) } else { Ok(&mut self.file(handle)?.ahead) }
    }

    /// Waits for input and returns it unused; nothing at its end.
    fn fill(&mut self, handle: i64, keys: bool) -> Result<&[u8]> {
        while self.ahead(handle)?.unread().is_empty() {
            self.interrupter.poll()?;
            self.flush_quietly()?;
            let (read, name): (io::Result<()>, &str) = match self.files.get_mut(&handle) {
                Some(file) => (file.check().map(|()| file.refill())?, &file.name),
                None if keys => (
                    self.input.refill(BUFFER, |buffer| self.console.ask(|host| host.read_keys(buffer))),
                    "the keyboard",
                ),
                None => (
                    self.input.refill(BUFFER, |buffer| self.console.ask(|host| host.read(buffer))),
                    "standard input",
                ),
            };
            match read {
                Ok(()) => break,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(file_error("read", name, &cause)),
            }
        }
        Ok(self.ahead(handle)?.unread())
    }

    fn consume(&mut self, handle: i64, count: usize) -> Result<()> {
        self.ahead(handle).map(|ahead| ahead.consume(count))
    }

    pub fn key(&mut self) -> Result<Option<u8>> {
        let key: Option<u8> = self.fill(STDIN, true)?.first().copied();
        self.consume(STDIN, key.iter().len()).map(|()| key)
    }

    pub fn has_key(&mut self) -> Result<bool> {
        if !self.input.unread().is_empty() {
            return Ok(true);
        }
        self.flush_quietly()?;
        self.console.ask(|host| host.has_keys()).map_err(|cause| file_error("read", "the keyboard", &cause))
    }

    /// Fills `buffer` unless the input ends first, and returns the count.
    pub fn read(&mut self, handle: i64, buffer: &mut [u8]) -> Result<usize> {
        self.ahead(handle)?;
        let mut count: usize = 0;
        while count < buffer.len() {
            let input: &[u8] = self.fill(handle, false)?;
            let taken: usize = input.len().min(buffer.len() - count);
            if taken == 0 {
                break;
            }
            buffer[count..count + taken].copy_from_slice(&input[..taken]);
            self.consume(handle, taken)?;
            count += taken;
        }
        Ok(count)
    }

    /// Reads data up to LF or CRLF, or until `buffer` is full; `None` at the end of input.
    pub fn read_line(&mut self, handle: i64, buffer: &mut [u8]) -> Result<Option<usize>> {
        let mut count: usize = 0;
        while let Some(&byte) = self.fill(handle, false)?.first() {
            if count == buffer.len() {
                return Ok(Some(count));
            }
            self.consume(handle, 1)?;
            if byte == b'\n' || (byte == b'\r' && self.skip(handle, b"\n")?) {
                return Ok(Some(count));
            }
            buffer[count] = byte;
            count += 1;
        }
        Ok((count > 0).then_some(count))
    }

    /// Uses up `expected` if it comes next.
    pub fn skip(&mut self, handle: i64, expected: &[u8]) -> Result<bool> {
        let found: bool = self.fill(handle, false)?.starts_with(expected);
        self.consume(handle, if found { expected.len() } else { 0 }).map(|()| found)
    }

    /// The next line of source on standard input; nothing at its end.
    pub fn read_stream_line(&mut self, reader: &mut Reader, text: &mut Vec<u8>) -> Result<()> {
        // Lines of padding come out empty.
        while self.read_source_line(STDIN, reader, text, &mut 0)? && text.is_empty() {}
        Ok(())
    }

    /// Appends one line of source to `text`; false if the input ended first.
    /// `raw` counts the bytes read against the limit.
    pub(super) fn read_source_line(
        &mut self,
        handle: i64,
        reader: &mut Reader,
        text: &mut Vec<u8>,
        raw: &mut usize,
    ) -> Result<bool> {
        loop {
            let input: &[u8] = self.fill(handle, false)?;
            if input.is_empty() {
                return reader.finish(text).map(|()| false);
            }
            let (used, complete): (usize, bool) = reader.feed(input, text)?;
            self.consume(handle, used)?;
            *raw += used;
            if *raw > SOURCE_LIMIT {
                return Err(too_large(self.files.get(&handle).map_or("the line", |open| &open.name)));
            } else if complete {
                return Ok(true);
            }
        }
    }
}
