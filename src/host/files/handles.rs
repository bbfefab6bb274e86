//! The open files, by handle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;

use super::buffered::OpenFile;
use crate::base::headroom;
use crate::base::interrupt::Interrupter;

use crate::diagnostic::error::{Error, Result};

pub const BUFFER: usize = 32 << 10;
/// Once this number of files is open, further files get small buffers, so that thousands of open files take
/// little memory.
const WELL_BUFFERED: usize = 256;
const SMALL_BUFFER: usize = 512;
/// The buffers of this many files fit in the headroom, so opening one of them needs no check of memory.
const FEW_FILES: usize = 8;

pub struct Files {
    open: BTreeMap<i64, OpenFile>,
    /// The files that may have buffered output. Only these need flushing before each wait.
    written: BTreeSet<i64>,
    /// The next handle to issue. Handles are never reused, so using a stale handle is always an error.
    pub(in crate::host) next_handle: i64,
}

impl Files {
    pub fn new(first_handle: i64) -> Self {
        Self { open: BTreeMap::new(), written: BTreeSet::new(), next_handle: first_handle }
    }

    /// Checks that there is memory for another file's buffers, when `open` files are open. Call this before opening the file, because
    /// opening may truncate it.
    pub fn require_room(open: usize) -> Result<()> {
        if open < FEW_FILES || headroom::allows(2 * BUFFER) {
            Ok(())
        } else {
            Err(headroom::exhausted("another open file"))
        }
    }

    pub fn count(&self) -> usize {
        self.open.len()
    }

    pub fn add(&mut self, file: File, name: String, is_writable: bool, interrupter: Interrupter) -> i64 {
        let buffer_size: usize = if self.open.len() < WELL_BUFFERED { BUFFER } else { SMALL_BUFFER };
        let handle: i64 = self.new_handle();
        self.open.insert(handle, OpenFile::new(file, name, is_writable, buffer_size, interrupter));
        handle
    }

    pub fn new_handle(&mut self) -> i64 {
        self.next_handle += 1;
        self.next_handle - 1
    }

    #[inline]
    pub fn get(&mut self, handle: i64) -> Result<&mut OpenFile> {
        self.open.get_mut(&handle).ok_or_else(|| Error::bad_handle("file", handle))
    }

    #[inline]
    pub fn all(&mut self) -> impl Iterator<Item = &mut OpenFile> {
        self.open.values_mut()
    }

    #[inline]
    pub fn write(&mut self, handle: i64, bytes: &[u8]) -> Result<()> {
        let file: &mut OpenFile = self.get(handle)?;
        let (was_flushed, result): (bool, Result<()>) = (file.is_flushed(), file.write(bytes));
        if was_flushed {
            self.written.insert(handle);
        }
        result
    }

    /// Writes every file's buffered data. A write failure is stored in its file, to be reported later.
    pub fn flush_quietly(&mut self) -> Result<()> {
        while let Some(&handle) = self.written.first() {
            self.open.get_mut(&handle).map_or(Ok(()), |file| file.flush_quietly(false))?;
            self.written.remove(&handle);
        }
        Ok(())
    }

    /// Closes a file, and drops its buffered data.
    pub fn discard(&mut self, handle: i64) {
        self.written.remove(&handle);
        self.open.remove(&handle);
    }

    pub fn close(&mut self, handle: i64) -> Result<()> {
        // If an interrupt stops the flush, the file stays open and keeps its unwritten data.
        self.get(handle)?.flush_quietly(false)?;
        self.written.remove(&handle);
        self.open.remove(&handle).map_or(Ok(()), |mut file| file.check())
    }
}
