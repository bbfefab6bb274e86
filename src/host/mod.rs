//! The outside world: console, files, clock, shell and environment, and the grants that guard them.

mod buffered;
pub mod clock;
pub mod console;
pub mod files;
mod guarded;
mod process_tree;
mod replace;
pub mod shell;
pub mod streams;
pub mod text;
pub mod wait;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;

use crate::error::{Error, Result, code};
use crate::interrupt::Interrupter;
use buffered::{OpenFile, ReadAhead};
use clock::Clock;
use console::Host;
use guarded::Console;

const BUFFER: usize = 32 << 10;
const NOT_READ: &str = "nothing was reading it when the program was stopped";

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
    pub console: Console,
    pub interrupter: Interrupter,
    pub clock: Clock,
    /// The exit status of the last shell command.
    pub shell_status: i64,
    pub grants: Vec<Access>,
    input: ReadAhead,
    files: BTreeMap<i64, OpenFile>,
    /// Handles are never used twice, so a stale one is always an error.
    last_handle: i64,
}

impl World {
    pub fn new(host: Box<dyn Host>, interrupter: Interrupter, grants: Vec<Access>) -> Self {
        Self {
            console: Console::new(host, interrupter.clone()),
            interrupter,
            clock: Clock::new(),
            shell_status: 0,
            grants,
            input: ReadAhead::default(),
            files: BTreeMap::new(),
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
        // Every run ends with a flush that reports; this is for a machine that was replaced during one.
        self.files.values_mut().for_each(|file| _ = file.flush_quietly(true));
        let _ = self.console.flush_quietly();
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
