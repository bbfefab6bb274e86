//! An open file and its buffers.
//!
//! Because writes are buffered, a write can fail long after the word that requested it, when an unrelated
//! word flushes the buffers before waiting. The file stores that failure. The next word that uses the file
//! reports it, or else the end of the run does.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::time::{Duration, Instant};

use super::failure::{NOT_READ, file_error};
use super::read_ahead::ReadAhead;
use crate::base::interrupt::Interrupter;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::platform::time::POLL_INTERVAL;
use crate::platform::wait::{self, Direction};

/// The number of bytes that a ready pipe accepts without blocking.
const PIPE_CHUNK: usize = 4096;
const FIRST_READ: usize = 4096;
/// How long a run that has been told to stop still waits for a full pipe to accept more data.
const LAST_PATIENCE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq, Eq)]
enum DeviceKind {
    Regular,
    /// A device that can seek, such as `/dev/null`.
    Device,
    /// A pipe, socket or terminal. It cannot seek, and reads and writes may block.
    Stream,
}

pub struct OpenFile {
    file: File,
    name: String,
    kind: DeviceKind,
    is_writable: bool,
    buffer_size: usize,
    /// The bytes that the next read asks for. A program that seeks may want only a few, so reads start small.
    read_size: usize,
    ahead: ReadAhead,
    unwritten: Vec<u8>,
    failure: Option<Error>,
    interrupter: Interrupter,
}

impl OpenFile {
    /// Wraps an open file. The caller must have checked that there is memory for two buffers.
    pub fn new(
        mut file: File,
        name: String,
        is_writable: bool,
        buffer_size: usize,
        interrupter: Interrupter,
    ) -> Self {
        let kind: DeviceKind = match file.metadata().is_ok_and(|metadata| metadata.is_file()) {
            true => DeviceKind::Regular,
            false if file.stream_position().is_ok() => DeviceKind::Device,
            false => DeviceKind::Stream,
        };
        let ahead = ReadAhead::with_capacity(buffer_size);
        let unwritten: Vec<u8> = Vec::with_capacity(if is_writable { buffer_size } else { 0 });
        Self {
            file,
            name,
            kind,
            is_writable,
            buffer_size,
            read_size: FIRST_READ,
            ahead,
            unwritten,
            failure: None,
            interrupter,
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    #[inline]
    pub fn ahead(&mut self) -> &mut ReadAhead {
        &mut self.ahead
    }

    #[inline]
    pub fn is_flushed(&self) -> bool {
        self.unwritten.is_empty()
    }

    /// Writes the buffered data. A write failure is stored for `check`, not returned. An interrupt is
    /// returned, and leaves the remaining data buffered. If `is_stopping` is true, interrupts are ignored,
    /// and a pipe that accepts nothing for `LAST_PATIENCE` counts as a write failure.
    pub fn flush_quietly(&mut self, is_stopping: bool) -> Result<()> {
        while !self.unwritten.is_empty() {
            let written: io::Result<usize> = match self.kind {
                DeviceKind::Stream if !self.wait_for_room(is_stopping)? => Err(io::Error::other(NOT_READ)),
                DeviceKind::Stream => {
                    self.file.write(&self.unwritten[..self.unwritten.len().min(PIPE_CHUNK)])
                }
                DeviceKind::Regular | DeviceKind::Device => self.file.write(&self.unwritten),
            };
            match written {
                Ok(0) => self.fail(&io::ErrorKind::WriteZero.into()),
                Ok(count) => _ = self.unwritten.drain(..count),
                Err(cause)
                    if matches!(cause.kind(), io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock) => {}
                Err(cause) => self.fail(&cause),
            }
        }
        Ok(())
    }

    fn wait_for_room(&self, is_stopping: bool) -> Result<bool> {
        let started = Instant::now();
        while !wait::is_ready(&self.file, Direction::Write, POLL_INTERVAL) {
            if !is_stopping {
                self.interrupter.poll()?;
            } else if started.elapsed() > LAST_PATIENCE {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn fail(&mut self, cause: &io::Error) {
        self.unwritten.clear();
        self.failure.get_or_insert_with(|| file_error("write", &self.name, cause));
    }

    /// Returns the stored write failure, if any, and clears it.
    pub fn check(&mut self) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    pub fn flush(&mut self) -> Result<()> {
        self.flush_quietly(false).and_then(|()| self.check())
    }

    /// Flushes, and waits until the disk has the data.
    pub fn sync(&mut self) -> Result<()> {
        self.flush()?;
        match (self.is_writable && self.kind == DeviceKind::Regular).then(|| self.file.sync_data()) {
            // Some files, such as those under /proc, cannot be synced. That is not an error.
            Some(Err(cause))
                if !matches!(cause.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported) =>
            {
                Err(file_error("write", &self.name, &cause))
            }
            _ => Ok(()),
        }
    }

    /// Discards the data that was read ahead, and seeks back to its start. A stream keeps the data, because
    /// its reading and writing are independent.
    fn unread(&mut self) -> Result<()> {
        let ahead: usize = self.ahead.unread().len();
        if ahead > 0 && self.kind != DeviceKind::Stream {
            let sought: io::Result<()> = self.file.seek_relative(-(ahead as i64));
            sought.map_err(|cause| file_error("seek in", &self.name, &cause))?;
            self.ahead.consume(ahead);
        }
        Ok(())
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        // If the buffer has data, then the file is writable, nothing is read ahead and no write has failed.
        match *bytes {
            _ if self.unwritten.is_empty() || self.unwritten.len() + bytes.len() >= self.buffer_size => {
                return self.write_with_checks(bytes);
            }
            [byte] => self.unwritten.push(byte),
            _ => self.unwritten.extend_from_slice(bytes),
        }
        Ok(())
    }

    #[inline(never)]
    fn write_with_checks(&mut self, mut bytes: &[u8]) -> Result<()> {
        if !self.is_writable {
            return Err(Error::new(code::FILE, format!("file {} is not open for writing", self.name)));
        }
        self.check()?;
        self.unread()?;
        while let Some((part, rest)) = bytes.split_at_checked(self.buffer_size - self.unwritten.len()) {
            self.unwritten.extend_from_slice(part);
            self.flush()?;
            bytes = rest;
        }
        self.unwritten.extend_from_slice(bytes);
        Ok(())
    }

    pub fn is_stream(&self) -> bool {
        self.kind == DeviceKind::Stream
    }

    /// Returns true if a read would not block.
    pub fn is_ready(&self) -> bool {
        !self.is_stream() || wait::is_ready(&self.file, Direction::Read, Duration::ZERO)
    }

    /// Reads more data into the buffer. If a stream has no data within a short wait, this returns
    /// `Interrupted`, so that the caller can check for an interrupt.
    pub fn read_ahead(&mut self) -> io::Result<usize> {
        if self.kind == DeviceKind::Stream && !wait::is_ready(&self.file, Direction::Read, POLL_INTERVAL) {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let size: usize = self.read_size.min(self.buffer_size);
        self.read_size = size * 2;
        self.ahead.extend(size, |buffer| self.file.read(buffer))
    }

    /// Returns the position of the next byte that the program will read or write.
    pub fn position(&mut self) -> Result<u64> {
        let ahead = self.ahead.unread().len() as u64;
        self.inspect(|file| Ok(file.stream_position()?.saturating_sub(ahead)))
    }

    pub fn size(&mut self) -> Result<u64> {
        self.inspect(|file| Ok(file.metadata()?.len()))
    }

    pub fn seek(&mut self, position: u64) -> Result<()> {
        self.inspect(|file| file.seek(SeekFrom::Start(position)))?;
        self.ahead.restart(position == 0);
        self.read_size = FIRST_READ;
        Ok(())
    }

    pub fn resize(&mut self, size: u64) -> Result<()> {
        self.unread()?;
        self.inspect(|file| file.set_len(size))
    }

    /// Writes the buffered data, and then calls `work` on the underlying file.
    fn inspect<T>(&mut self, work: impl FnOnce(&mut File) -> io::Result<T>) -> Result<T> {
        self.flush()?;
        work(&mut self.file).map_err(|cause| file_error("use", &self.name, &cause))
    }
}
