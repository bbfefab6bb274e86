//! A wrapper around the embedder's `Host` that turns its I/O failures and panics into errors.

use std::io;

use super::console::{COLUMNS, Host, ROWS};
use super::files::failure::{NOT_READ, file_error};
use crate::base::interrupt::Interrupter;
use crate::base::panics;
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::diagnostic::report::Diagnostic;
use crate::platform::c::Permit;

const OUTPUT: &str = "standard output";

pub struct GuardedHost {
    host: Box<dyn Host>,
    interrupter: Interrupter,
    /// The failure of a flush that the program did not ask for. The next write reports it.
    failure: Option<Error>,
    /// Present if C has run since the last write, so that the host has nothing buffered and C may have.
    turn_of_c: Option<Permit>,
}

impl GuardedHost {
    pub fn new(host: Box<dyn Host>, interrupter: Interrupter) -> Self {
        Self { host, interrupter, failure: None, turn_of_c: None }
    }

    #[inline]
    pub fn ask<T>(&mut self, request: impl FnOnce(&mut dyn Host) -> io::Result<T>) -> io::Result<T> {
        panics::contain(|| request(&mut *self.host))
            .unwrap_or_else(|| Err(io::Error::other("the host panicked")))
    }

    /// Calls a host method that returns no result. A panic in the method is ignored.
    pub fn tell(&mut self, news: impl FnOnce(&mut dyn Host)) {
        panics::contain(|| news(&mut *self.host));
    }

    pub fn columns(&self) -> usize {
        panics::contain(|| self.host.columns()).unwrap_or(COLUMNS)
    }

    pub fn rows(&self) -> usize {
        panics::contain(|| self.host.rows()).unwrap_or(ROWS)
    }

    #[cold]
    fn error(&self, stream: &str, cause: io::Error) -> Error {
        match cause.kind() {
            // A broken pipe means that nobody reads the output any more, so the program ends quietly.
            io::ErrorKind::BrokenPipe => Error::stop(ErrorKind::Exit(0)),
            io::ErrorKind::Interrupted if let Err(stop) = self.interrupter.poll() => stop,
            _ => file_error("write", stream, &cause),
        }
    }

    #[inline(always)]
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if self.failure.is_some() || self.turn_of_c.is_some() {
            self.take_turn()?;
        }
        self.ask(|host| host.write(bytes)).map_err(|cause| self.error(OUTPUT, cause))
    }

    /// Writes what C has buffered, and reports any stored failure.
    #[cold]
    fn take_turn(&mut self) -> Result<()> {
        self.turn_of_c.take().into_iter().for_each(Permit::flush_output);
        if self.failure.is_some() { self.flush() } else { Ok(()) }
    }

    #[inline(always)]
    pub fn turn_of_c(&self) -> Option<Permit> {
        self.turn_of_c
    }

    #[cold]
    pub fn give_turn_to_c(&mut self, permit: Permit) -> Result<()> {
        self.flush_quietly().map(|()| self.turn_of_c = Some(permit))
    }

    pub fn write_error(&mut self, bytes: &[u8]) -> Result<()> {
        self.flush_quietly()?;
        self.ask(|host| host.write_error(bytes)).map_err(|cause| self.error("standard error", cause))
    }

    pub fn report(&mut self, diagnostic: &Diagnostic) -> Result<()> {
        self.flush_quietly()?;
        self.ask(|host| host.report(diagnostic)).map_err(|cause| self.error("standard error", cause))
    }

    pub fn flush(&mut self) -> Result<()> {
        self.flush_quietly()?;
        self.failure.take().map_or(Ok(()), Err)
    }

    /// Flushes the host, and stores any write failure for later. An error is returned only if the run must
    /// stop, as after an interrupt or a broken pipe.
    #[inline]
    pub fn flush_quietly(&mut self) -> Result<()> {
        self.turn_of_c.into_iter().for_each(Permit::flush_output);
        match self.ask(|host| host.flush()).map_err(|cause| self.error(OUTPUT, cause)) {
            Err(failure) if failure.kind() == ErrorKind::Throw => _ = self.failure.get_or_insert(failure),
            result => result?,
        }
        Ok(())
    }

    /// Flushes at the end of a run that has been told to stop. If this flush is interrupted too, output is
    /// lost, so that is reported as a write error.
    pub fn flush_finally(&mut self) -> Result<()> {
        self.flush().map_err(|error| match error.kind() {
            ErrorKind::Interrupted | ErrorKind::TimedOut => {
                file_error("write", OUTPUT, &io::Error::other(NOT_READ))
            }
            _ => error,
        })
    }
}
