//! The outside world: console, files, clock, shell and environment, and the grants that guard them.

pub mod clock;
pub mod console;
pub mod files;
pub mod shell;
pub mod streams;
pub mod text;

use std::ffi::OsString;
use std::io;

use rustc_hash::FxHashMap;

use crate::error::{Error, ErrorKind, Result, code};
use crate::interrupt::Interrupter;
use clock::Clock;
use console::Host;
use streams::{OpenFile, ReadAhead};

/// Something a program may reach only if the embedding program allows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Every file that the process can reach.
    Files,
    /// `system` and `ed`.
    Shell,
    /// `getenv`.
    Environment,
}

pub struct World {
    pub console: Box<dyn Host>,
    pub interrupter: Interrupter,
    pub clock: Clock,
    /// The exit status of the last shell command.
    pub shell_status: i64,
    pub grants: Vec<Access>,
    input: ReadAhead,
    files: FxHashMap<i64, OpenFile>,
    /// Handles are never used twice, so a stale one is always an error.
    last_handle: i64,
}

impl World {
    pub fn new(console: Box<dyn Host>, interrupter: Interrupter, grants: Vec<Access>) -> Self {
        Self {
            console,
            interrupter,
            clock: Clock::new(),
            shell_status: 0,
            grants,
            input: ReadAhead::default(),
            files: FxHashMap::default(),
            last_handle: streams::STDERR,
        }
    }

    pub fn require(&self, access: Access) -> Result<()> {
        let what: &str = match access {
            _ if self.grants.contains(&access) => return Ok(()),
            Access::Files => "files",
            Access::Shell => "the shell",
            Access::Environment => "the environment",
        };
        Err(Error::new(code::REFUSED, format!("the sandbox allows no access to {what}")))
    }

    pub fn getenv(&self, name: &[u8]) -> Result<Option<Vec<u8>>> {
        self.require(Access::Environment)?;
        Ok(std::env::var_os(os_string(name)).map(OsString::into_encoded_bytes))
    }
}

impl Drop for World {
    fn drop(&mut self) {
        // Every run ends with a flush that reports; this is for a run cut short by a panic.
        let _ = self.flush();
    }
}

/// On Unix, names need not be UTF-8.
pub fn os_string(bytes: &[u8]) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes.to_vec());
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

/// The error for a failed operation on `what`.
pub fn file_error(verb: &str, what: impl std::fmt::Display, cause: &io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::NotFound => Error::new(code::NOT_FOUND, format!("file not found: {what}")),
        _ => Error::new(code::FILE, format!("file error: cannot {verb} {what}: {cause}")),
    }
}

/// Nobody reads a closed pipe, so that ends the program quietly.
fn console_error(cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::BrokenPipe => Error::stop(ErrorKind::Exit(0)),
        _ => file_error("write", "standard output", &cause),
    }
}
