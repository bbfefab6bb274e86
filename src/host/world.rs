//! The parts of the outside world that one machine has.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use super::console::Host;
use super::files::blocks::Blocks;
use super::files::directories::Directories;
use super::files::handles::Files;
use super::files::read_ahead::ReadAhead;
use super::grants::{Access, Grants};
use super::guarded::GuardedHost;
use super::text::Decoder;
use crate::base::interrupt::Interrupter;
use crate::diagnostic::error::{Error, Result};
use crate::platform::names::os_string;
use crate::platform::time::Clock;

pub const STDIN: i64 = 1;
pub const STDOUT: i64 = 2;
pub const STDERR: i64 = 3;

/// Standard input, as far as it has been read.
#[derive(Default)]
pub(super) struct Input {
    pub ahead: ReadAhead,
    /// The host has had no input yet, and this is what that means if the run cannot wait.
    pub shortage: Option<Error>,
    /// The next read may not be put off.
    pub insists: bool,
    /// There are other tasks, so a read is put off unless it would return at once.
    pub is_shared: bool,
    pub reads: u64,
    /// For input that is source text: its encoding, and the part of a line that has come.
    pub decoder: Decoder,
    pub line: Vec<u8>,
}

pub struct World {
    pub(super) console: GuardedHost,
    pub(super) input: Input,
    pub(super) files: Files,
    directories: Directories,
    blocks: Blocks,
    pub(super) grants: Grants,
    pub(super) interrupter: Interrupter,
    pub(super) clock: Clock,
    pub(super) latest_time: Duration,
    /// The exit status of the last shell command.
    pub(super) shell_status: i64,
}

impl World {
    pub fn new(host: Box<dyn Host>, interrupter: Interrupter, grants: Grants) -> Self {
        Self {
            console: GuardedHost::new(host, interrupter.clone()),
            input: Input::default(),
            files: Files::new(STDERR + 1),
            directories: Directories::default(),
            blocks: Blocks::new(interrupter.clone()),
            grants,
            interrupter,
            clock: Clock::default(),
            latest_time: Duration::ZERO,
            shell_status: 0,
        }
    }

    #[inline]
    pub fn interrupter(&self) -> &Interrupter {
        &self.interrupter
    }

    pub fn grants(&self) -> &Grants {
        &self.grants
    }

    pub fn grants_mut(&mut self) -> &mut Grants {
        &mut self.grants
    }

    /// The width that listings fill.
    pub fn columns(&self) -> usize {
        self.console.columns()
    }

    pub fn rows(&self) -> usize {
        self.console.rows()
    }

    pub fn open_directory(&mut self, path: &Path) -> Result<i64> {
        self.grants.require(Access::Files)?;
        let handle: i64 = self.files.new_handle();
        self.directories.open(path, handle).map(|()| handle)
    }

    pub fn directories(&mut self) -> &mut Directories {
        &mut self.directories
    }

    pub fn blocks(&mut self) -> &mut Blocks {
        &mut self.blocks
    }

    pub fn getenv(&self, name: &[u8]) -> Result<Option<Vec<u8>>> {
        self.grants.require(Access::Environment)?;
        Ok(std::env::var_os(os_string(name)).map(OsString::into_encoded_bytes))
    }

    /// Flushes everything before a wait. Each failure stays with its own handle.
    pub fn flush_quietly(&mut self) -> Result<()> {
        self.files.flush_quietly()?;
        self.console.flush_quietly()
    }
}

impl Drop for World {
    fn drop(&mut self) {
        // A run that ends does so with a flush that reports. This is for one that never did.
        self.files.all().for_each(|file| _ = file.flush_quietly(true));
        let _ = self.console.flush_quietly();
    }
}

#[cfg(feature = "image")]
impl World {
    /// A handle that has not been given out, the status of the last command, and the input that is still unread.
    pub fn save(&self) -> (i64, i64, &[u8]) {
        (self.files.next_handle, self.shell_status, self.input.ahead.unread())
    }

    /// No file is open, and the handles below `next_handle` will never name one.
    pub fn restore(&mut self, next_handle: i64, shell_status: i64, mut input: &[u8]) -> Result<()> {
        (self.files.next_handle, self.shell_status) = (self.files.next_handle.max(next_handle), shell_status);
        while !input.is_empty() {
            let read =
                self.input.ahead.extend(2 * input.len(), |space| std::io::Read::read(&mut input, space));
            read.map_err(|_| Error::setup("out of memory: there is no room for the image's input".into()))?;
        }
        Ok(())
    }
}
