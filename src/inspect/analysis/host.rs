//! The host of a machine that analyses: it supplies source files, and nothing else reaches the outside.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{fs, io};

use rustc_hash::FxHashMap;

use crate::diagnostic::report::Diagnostic;
use crate::host::console::Host;
use crate::host::text::SOURCE_LIMIT;
use crate::platform::file_kind::FileKind;

/// The most reports that wait to be taken.
const MOST_REPORTS: usize = 256;

/// What the machine has asked of its host.
#[derive(Default)]
pub struct Requests {
    pub reports: Vec<Diagnostic>,
    pub has_wanted_input: bool,
}

#[derive(Clone, Default)]
pub struct Inbox(Arc<Mutex<Requests>>);

pub struct ClosedHost {
    /// The embedder's host, which is asked only for sources.
    supplier: Box<dyn Host>,
    reads_disk: bool,
    /// Every answer so far, so that a file cannot change during the analysis.
    sources: FxHashMap<PathBuf, Option<Vec<u8>>>,
    inbox: Inbox,
}

impl Inbox {
    pub fn open(&self) -> MutexGuard<'_, Requests> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Reads a source file. Reading anything but a regular file might block, or take input from another program.
fn read_regular(path: &Path) -> Option<Vec<u8>> {
    let in_home = || Some(std::env::home_dir()?.join(path.strip_prefix("~").ok()?));
    let path: PathBuf = in_home().unwrap_or_else(|| path.strip_prefix("~+").unwrap_or(path).into());
    fs::metadata(&path).ok().filter(|found| found.is_file() && found.len() <= SOURCE_LIMIT as u64)?;
    FileKind::of(&path).ok().filter(|kind| matches!(kind, FileKind::Empty | FileKind::Other))?;
    fs::read(path).ok()
}

impl ClosedHost {
    pub fn new(supplier: Box<dyn Host>, reads_disk: bool, inbox: Inbox) -> Self {
        Self { supplier, reads_disk, sources: FxHashMap::default(), inbox }
    }
}

impl Host for ClosedHost {
    fn write(&mut self, _bytes: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn write_error(&mut self, _bytes: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn report(&mut self, diagnostic: &Diagnostic) -> io::Result<()> {
        let reports: &mut Vec<Diagnostic> = &mut self.inbox.open().reports;
        reports.extend((reports.len() < MOST_REPORTS).then(|| diagnostic.clone()));
        Ok(())
    }

    fn read(&mut self, _buffer: &mut [u8]) -> io::Result<usize> {
        self.inbox.open().has_wanted_input = true;
        Ok(0)
    }

    fn source(&mut self, path: &Path) -> Option<Vec<u8>> {
        let read = || self.supplier.source(path).or_else(|| self.reads_disk.then(|| read_regular(path))?);
        self.sources.entry(path.into()).or_insert_with(read).clone()
    }

    fn clock(&mut self) -> Option<Duration> {
        self.supplier.clock()
    }

    fn sleep(&mut self, _duration: Duration) {}
}
