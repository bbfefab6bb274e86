//! `World`, which holds one machine's connections to the outside: its console, files, clock and grants.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Child;
use std::time::Duration;

use super::captures::Captures;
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

/// The state of reading standard input.
#[derive(Default)]
pub(super) struct Input {
    pub ahead: ReadAhead,
    /// Set when the host has no input yet. This is the error to raise if the run cannot wait for input.
    pub would_block_error: Option<Error>,
    /// True if the next read must not be postponed.
    pub must_block: bool,
    /// True if there are other tasks, so that a read is postponed if it would block.
    pub is_shared: bool,
    pub reads: u64,
    /// When the input is source text, these two fields hold its decoder and the line read so far.
    pub decoder: Decoder,
    pub line: Vec<u8>,
    /// The lines that the program has read as data since the last line of source.
    pub data_lines: usize,
}

/// A command whose input or output the program has as a file.
pub(super) struct Piped {
    pub child: Child,
    /// True if the program writes the command's input, and false if it reads the command's output.
    pub is_fed: bool,
}

pub struct World {
    pub(super) console: GuardedHost,
    pub(super) input: Input,
    pub(super) files: Files,
    pub(super) captures: Captures,
    /// The commands at the other ends of the files that are pipes, by handle.
    pub(super) pipes: BTreeMap<i64, Piped>,
    /// The working directory, if the program has changed it.
    pub(super) directory: Option<PathBuf>,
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
            captures: Captures::default(),
            pipes: BTreeMap::new(),
            directory: None,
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

    /// Returns the console's width in columns, which listings fill.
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

    /// Returns a handle that collects output. All such handles together may hold `limit` bytes.
    pub fn start_capture(&mut self, limit: usize) -> Result<i64> {
        let handle: i64 = self.files.new_handle();
        self.captures.open(handle, limit).map(|()| handle)
    }

    pub fn captures(&mut self) -> &mut Captures {
        &mut self.captures
    }

    pub fn blocks(&mut self) -> &mut Blocks {
        &mut self.blocks
    }

    pub fn getenv(&self, name: &[u8]) -> Result<Option<Vec<u8>>> {
        match self.grants.require(Access::Environment) {
            Ok(()) => Ok(std::env::var_os(os_string(name)).map(OsString::into_encoded_bytes)),
            // A program is ready for a variable that is not set, so its analysis can go on.
            Err(_) if self.grants.is_for_analysis() => Ok(None),
            Err(refusal) => Err(refusal),
        }
    }

    /// Flushes all files. A write failure is stored with its handle, to be reported later.
    pub fn flush_files(&mut self) -> Result<()> {
        self.files.flush_quietly()
    }

    /// Flushes all files and the console before a wait. A write failure is stored with its handle, to be
    /// reported later.
    pub fn flush_quietly(&mut self) -> Result<()> {
        self.files.flush_quietly()?;
        self.console.flush_quietly()
    }
}

impl Drop for World {
    fn drop(&mut self) {
        // A run normally ends with `finish`, which flushes and reports failures. This flush covers a run that
        // never ended.
        self.files.all().for_each(|file| _ = file.flush_quietly(true));
        let _ = self.console.flush_quietly();
        self.stop_commands();
    }
}

#[cfg(feature = "image")]
impl World {
    /// Returns the state that an image saves: the next file handle, the last shell command's status, and the
    /// buffered input that is still unread.
    pub fn save(&self) -> (i64, i64, &[u8]) {
        (self.files.next_handle, self.shell_status, self.input.ahead.unread())
    }

    /// Restores what `save` returned. No file is reopened, and handles below `next_handle` stay invalid.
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
