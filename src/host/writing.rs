//! Opening, writing, flushing and closing by handle.

use std::fs::File;

use std::path::Path;

use super::files::buffered::OpenFile;
use super::files::handles::Files;
use super::files::opening::{self, OpenMode};
use super::grants::Access;
use super::world::{STDERR, STDIN, STDOUT, World};
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::diagnostic::report::Diagnostic;

fn is_exit(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Exit(_))
}

fn is_stop(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::TimedOut)
}

/// Merges a run's outcome with the result of a flush. A write failure overrides a request to exit. After any
/// other error, the write failure is attached as a later error.
fn combine(outcome: Result<()>, flushed: Result<()>) -> Result<()> {
    match (outcome, flushed) {
        (Err(first), Err(second)) if is_exit(&second) => Err(first),
        (Err(first), Err(second)) if is_exit(&first) => Err(second),
        (Err(first), Err(second)) => Err(first.followed_by(second)),
        (outcome, flushed) => outcome.and(flushed),
    }
}

impl World {
    pub fn open(&mut self, path: &Path, mode: OpenMode) -> Result<i64> {
        self.grants.require(Access::Files)?;
        self.open_granted(path, mode)
    }

    pub(super) fn open_granted(&mut self, path: &Path, mode: OpenMode) -> Result<i64> {
        Files::require_room(self.files.count())?;
        let file: File = opening::open(path, mode, &self.interrupter.clone(), || self.flush_quietly())?;
        Ok(self.files.add(file, path.display().to_string(), mode.write, self.interrupter.clone()))
    }

    pub fn file_name(&mut self, handle: i64) -> Result<&str> {
        Ok(self.files.get(handle)?.name())
    }

    pub fn file(&mut self, handle: i64) -> Result<&mut OpenFile> {
        self.files.get(handle)
    }

    pub fn flush(&mut self, handle: i64) -> Result<()> {
        match handle {
            STDIN..=STDERR => self.console.flush(),
            _ if self.captures.has(handle) => Ok(()),
            _ => self.files.get(handle)?.flush(),
        }
    }

    /// Flushes a handle. For a regular file, this also waits until the disk has the data.
    pub fn sync(&mut self, handle: i64) -> Result<()> {
        match handle {
            STDIN..=STDERR => self.console.flush(),
            _ => self.files.get(handle)?.sync(),
        }
    }

    pub fn close(&mut self, handle: i64) -> Result<()> {
        match handle {
            STDIN..=STDERR => self.console.flush(),
            _ if self.pipes.contains_key(&handle) => self.close_pipe(handle).map(drop),
            _ => self.files.close(handle),
        }
    }

    /// Flushes the console. A write failure is stored, and the next write reports it.
    pub fn show_output(&mut self) -> Result<()> {
        self.console.flush_quietly()
    }

    /// Writes one of qwc's own messages to standard error.
    pub fn say(&mut self, text: &str) -> Result<()> {
        self.console.tell(|host| host.begin_message());
        self.console.write_error(text.as_bytes())
    }

    pub fn report(&mut self, diagnostic: &Diagnostic) -> Result<()> {
        self.console.tell(|host| host.begin_message());
        self.console.report(diagnostic)
    }

    /// Flushes everything at the end of a run. Returns `outcome`, combined with each write failure that has
    /// not been reported yet.
    #[inline]
    pub fn finish(&mut self, mut outcome: Result<()>) -> Result<()> {
        let mut is_stopping: bool = outcome.as_ref().is_err_and(is_stop);
        for file in self.files.all() {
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

    #[inline(always)]
    pub fn write(&mut self, handle: i64, bytes: &[u8]) -> Result<()> {
        if handle == STDOUT { self.console.write(bytes) } else { self.write_elsewhere(handle, bytes) }
    }

    #[inline(never)]
    fn write_elsewhere(&mut self, handle: i64, bytes: &[u8]) -> Result<()> {
        match handle {
            STDERR => self.console.write_error(bytes),
            _ if self.captures.has(handle) => self.captures.write(handle, bytes),
            _ => self.files.write(handle, bytes),
        }
    }
}
