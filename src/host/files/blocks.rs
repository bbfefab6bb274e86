//! The file that holds standard Forth's blocks. Anything beyond the end of the file reads as spaces.
//!
//! A block is read and written in place, under a lock, so several programs can share the file.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::base::interrupt::Interrupter;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::platform::replace::{sync_folder, target};
use crate::platform::time::{self, POLL_INTERVAL};

pub const BLOCK_BYTES: usize = 1024;
pub const BLOCKS: usize = 1 << 16;

pub struct Blocks {
    interrupter: Interrupter,
    /// The file that has been written since the last `sync`, if any.
    unsynced: Option<(PathBuf, File)>,
}

/// Returns false if the file does not exist yet. Fails if it is not a regular file, or if it is read-only and
/// is about to be written.
fn exists(path: &Path, is_written: bool) -> io::Result<bool> {
    match fs::metadata(path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(false),
        Ok(found) if !found.is_file() => Err(io::Error::other("it is not a regular file")),
        Ok(found) if is_written && found.permissions().readonly() => {
            Err(io::ErrorKind::PermissionDenied.into())
        }
        found => found.map(|_| true),
    }
}

/// Reads the block at offset `start`. The result is short if the file ends within or before the block.
fn read_part(mut file: &File, start: u64) -> io::Result<Vec<u8>> {
    let mut block: Vec<u8> = Vec::with_capacity(BLOCK_BYTES);
    file.seek(SeekFrom::Start(start))?;
    file.take(BLOCK_BYTES as u64).read_to_end(&mut block).map(|_| block)
}

/// Writes a block, first filling any space between the end of the file and the block with spaces. Returns the
/// number of bytes written. A failure restores the file to its previous state.
fn write_in_place(mut file: &File, start: u64, block: &[u8]) -> io::Result<u64> {
    let (size, old): (u64, Vec<u8>) = (file.metadata()?.len(), read_part(file, start)?);
    let blanks: u64 = start.saturating_sub(size);
    let written: io::Result<()> = file
        .seek(SeekFrom::Start(start - blanks))
        .and_then(|_| io::copy(&mut io::repeat(b' ').take(blanks), &mut file))
        .and_then(|_| file.write_all(block));
    if written.is_err() {
        let _ = file.set_len(size);
        let _ = file.seek(SeekFrom::Start(start)).and_then(|_| file.write_all(&old));
    }
    written.map(|()| blanks + block.len() as u64)
}

impl Blocks {
    pub fn new(interrupter: Interrupter) -> Self {
        Self { interrupter, unsynced: None }
    }

    /// Waits for a lock on the file. If the file system does not support locks, this succeeds without one.
    fn lock(&self, file: &File, try_lock: fn(&File) -> std::result::Result<(), TryLockError>) -> Result<()> {
        while let Err(TryLockError::WouldBlock) = try_lock(file) {
            self.interrupter.poll()?;
            time::sleep(POLL_INTERVAL / 32);
        }
        Ok(())
    }

    pub fn read(&self, path: &Path, number: usize) -> Result<Vec<u8>> {
        let failed = |cause: io::Error| {
            Error::new(code::BLOCK_READ, format!("cannot read block {number} of {}: {cause}", path.display()))
        };
        let mut block: Vec<u8> = Vec::new();
        if exists(path, false).map_err(failed)? {
            let file: File = File::open(path).map_err(failed)?;
            self.lock(&file, File::try_lock_shared)?;
            block = read_part(&file, (number * BLOCK_BYTES) as u64).map_err(failed)?;
        }
        block.resize(BLOCK_BYTES, b' ');
        Ok(block)
    }

    /// Writes a block without waiting for the disk, and returns the number of bytes written.
    pub fn write(&mut self, path: &Path, number: usize, block: &[u8]) -> Result<usize> {
        let failed = |cause: io::Error| {
            Error::new(
                code::BLOCK_WRITE,
                format!("cannot write block {number} of {}: {cause}", path.display()),
            )
        };
        if self.unsynced.as_ref().is_some_and(|(other, _)| other != path) {
            self.sync()?;
        }
        let is_new: bool = !exists(path, true).map_err(failed)?;
        let file: File = OpenOptions::new()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)
            .map_err(failed)?;
        if is_new {
            target(path).and_then(|real| sync_folder(real.parent().unwrap_or(&real))).map_err(failed)?;
        }
        self.lock(&file, File::try_lock)?;
        let written: u64 = write_in_place(&file, (number * BLOCK_BYTES) as u64, block).map_err(failed)?;
        let _ = file.unlock();
        self.unsynced = Some((path.into(), file));
        Ok(written as usize)
    }

    /// Waits until the disk has all the blocks that were written.
    pub fn sync(&mut self) -> Result<()> {
        let Some((path, file)) = self.unsynced.take() else { return Ok(()) };
        file.sync_data().map_err(|cause| {
            Error::new(code::BLOCK_WRITE, format!("cannot write the blocks of {}: {cause}", path.display()))
        })
    }
}
