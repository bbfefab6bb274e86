//! The file of standard Forth's blocks. What lies beyond its end reads as blanks.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use super::replace::replace;
use super::text::SOURCE_LIMIT;

pub const BLOCK_BYTES: usize = 1024;
/// The file is written whole each time, so it may be no larger than a source file.
pub const BLOCKS: usize = SOURCE_LIMIT / BLOCK_BYTES;

/// None if there is no file yet.
fn open(path: &Path) -> io::Result<Option<File>> {
    match fs::metadata(path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        Ok(found) if !found.is_file() => Err(io::Error::other("it is not a regular file")),
        _ => File::open(path).map(Some),
    }
}

pub fn read(path: &Path, number: usize) -> io::Result<Vec<u8>> {
    let mut block: Vec<u8> = Vec::new();
    if let Some(mut file) = open(path)? {
        file.seek(SeekFrom::Start((number * BLOCK_BYTES) as u64))?;
        file.take(BLOCK_BYTES as u64).read_to_end(&mut block)?;
    }
    block.resize(BLOCK_BYTES, b' ');
    Ok(block)
}

/// Replaces the file, whole or not at all, with one that has this block. Gives its size.
pub fn write(path: &Path, number: usize, block: &[u8]) -> io::Result<usize> {
    let mut all: Vec<u8> = Vec::new();
    if let Some(file) = open(path)?
        && file.take(SOURCE_LIMIT as u64 + 1).read_to_end(&mut all)? > SOURCE_LIMIT
    {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    let size: usize = all.len().max((number + 1) * BLOCK_BYTES);
    all.try_reserve_exact(size - all.len())?;
    all.resize(size, b' ');
    all[number * BLOCK_BYTES..][..BLOCK_BYTES].copy_from_slice(block);
    replace(path, &all).map(|()| size)
}
