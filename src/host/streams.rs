//! Reading and writing by handle: the console's three streams, and open files.

use std::fs::File;
use std::io::{self, Read, Seek, Write};

use super::text::{Reader, SOURCE_LIMIT, too_large};
use super::{World, console_error, file_error};
use crate::error::{Error, Result, code};
use crate::interrupt::Interrupter;

pub const STDIN: i64 = 1;
pub const STDOUT: i64 = 2;
pub const STDERR: i64 = 3;
const BUFFER: usize = 32 << 10;

/// Bytes that were read but not yet used.
#[derive(Default)]
pub struct ReadAhead {
    buffer: Vec<u8>,
    start: usize,
    end: usize,
}

impl ReadAhead {
    fn unread(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    fn refill(&mut self, read: impl FnOnce(&mut [u8]) -> io::Result<usize>) -> io::Result<()> {
        self.buffer.resize(BUFFER, 0);
        (self.start, self.end) = (0, read(&mut self.buffer)?.min(BUFFER));
        Ok(())
    }
}

/// A file that is buffered in whichever direction it was last used.
pub struct OpenFile {
    file: File,
    pub name: String,
    writable: bool,
    ahead: ReadAhead,
    unwritten: Vec<u8>,
    interrupter: Interrupter,
}

impl OpenFile {
    fn flush(&mut self) -> Result<()> {
        let written: Result<()> = self.write_out();
        self.unwritten.clear();
        written
    }

    /// Unlike `write_all`, this can be interrupted while a pipe is full.
    fn write_out(&mut self) -> Result<()> {
        let mut rest: &[u8] = &self.unwritten;
        while !rest.is_empty() {
            match self.file.write(rest) {
                Ok(0) => return Err(file_error("write", &self.name, &io::ErrorKind::WriteZero.into())),
                Ok(count) if count == rest.len() => break,
                Ok(count) => rest = &rest[count..],
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(file_error("write", &self.name, &cause)),
            }
            self.interrupter.poll()?;
        }
        Ok(())
    }

    /// Moves the file's position back over what was read ahead.
    fn unread(&mut self) -> Result<()> {
        let ahead: usize = self.ahead.unread().len();
        if ahead > 0 {
            let sought: io::Result<()> = self.file.seek_relative(-(ahead as i64));
            sought.map_err(|cause| file_error("seek in", &self.name, &cause))?;
            self.ahead.start = self.ahead.end;
        }
        Ok(())
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if !self.writable {
            return Err(Error::new(code::FILE, format!("file {} is not open for writing", self.name)));
        }
        self.unread()?;
        for part in bytes.chunks(BUFFER) {
            self.unwritten.extend_from_slice(part);
            if self.unwritten.len() >= BUFFER {
                self.flush()?;
            }
        }
        Ok(())
    }
}

impl World {
    pub(super) fn adopt(&mut self, file: File, name: String, writable: bool) -> i64 {
        self.last_handle += 1;
        let (ahead, interrupter): (ReadAhead, Interrupter) = (ReadAhead::default(), self.interrupter.clone());
        self.files.insert(
            self.last_handle,
            OpenFile { file, name, writable, ahead, unwritten: Vec::new(), interrupter },
        );
        self.last_handle
    }

    pub fn file(&mut self, handle: i64) -> Result<&mut OpenFile> {
        let bad = || Error::new(code::FILE, format!("bad file handle {handle}"));
        self.files.get_mut(&handle).ok_or_else(bad)
    }

    /// Works on the file itself, with nothing left in its buffers.
    pub fn with_file<T>(&mut self, handle: i64, work: impl FnOnce(&mut File) -> io::Result<T>) -> Result<T> {
        let open: &mut OpenFile = self.file(handle)?;
        open.flush()?;
        open.unread()?;
        work(&mut open.file).map_err(|cause| file_error("use", &open.name, &cause))
    }

    pub fn flush_handle(&mut self, handle: i64) -> Result<()> {
        match handle {
            STDIN..=STDERR => self.console.flush().map_err(console_error),
            _ => self.file(handle)?.flush(),
        }
    }

    pub fn close(&mut self, handle: i64) -> Result<()> {
        let flushed: Result<()> = self.flush_handle(handle);
        self.files.remove(&handle);
        flushed
    }

    /// Flushes everything, even after one flush has failed.
    pub fn flush(&mut self) -> Result<()> {
        let files: Result<()> = self.files.values_mut().map(OpenFile::flush).fold(Ok(()), Result::and);
        files.and(self.flush_handle(STDOUT))
    }

    #[inline]
    pub fn write(&mut self, handle: i64, bytes: &[u8]) -> Result<()> {
        match handle {
            STDOUT => self.console.write(bytes).map_err(console_error),
            STDERR => {
                self.flush_handle(STDOUT)?;
                self.console.write_error(bytes).map_err(console_error)
            }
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
            self.flush()?;
            let (read, name): (io::Result<()>, &str) = match self.files.get_mut(&handle) {
                Some(open) => (open.ahead.refill(|buffer| open.file.read(buffer)), &open.name),
                None if keys => (self.input.refill(|buffer| self.console.read_keys(buffer)), "the keyboard"),
                None => (self.input.refill(|buffer| self.console.read(buffer)), "standard input"),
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
        self.ahead(handle).map(|ahead| ahead.start += count)
    }

    pub fn key(&mut self) -> Result<Option<u8>> {
        let key: Option<u8> = self.fill(STDIN, true)?.first().copied();
        self.consume(STDIN, key.iter().len()).map(|()| key)
    }

    pub fn has_key(&mut self) -> Result<bool> {
        if !self.input.unread().is_empty() {
            return Ok(true);
        }
        self.flush()?;
        self.console.has_keys().map_err(|cause| file_error("read", "the keyboard", &cause))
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
