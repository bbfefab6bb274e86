//! Reading the names in a folder.

use std::collections::BTreeMap;
use std::fs::{self, ReadDir};
use std::path::Path;

use super::failure::file_error;
use super::handles::Files;

use crate::diagnostic::error::{Error, Result};

struct Directory {
    name: String,
    /// Those of `.` and `..` that have not been returned yet. `fs::read_dir` omits both.
    dots: &'static [&'static str],
    entries: ReadDir,
}

#[derive(Default)]
pub struct Directories(BTreeMap<i64, Directory>);

fn bad_handle(handle: i64) -> Error {
    Error::bad_handle("directory", handle)
}

impl Directories {
    pub fn open(&mut self, path: &Path, handle: i64) -> Result<()> {
        Files::require_room(self.0.len())?;
        let name: String = path.display().to_string();
        let entries: ReadDir = fs::read_dir(path).map_err(|cause| file_error("open", &name, &cause))?;
        self.0.insert(handle, Directory { name, dots: &[".", ".."], entries });
        Ok(())
    }

    /// Returns the next name in the folder, or None at the end.
    pub fn read(&mut self, handle: i64) -> Result<Option<Vec<u8>>> {
        let directory: &mut Directory = self.0.get_mut(&handle).ok_or_else(|| bad_handle(handle))?;
        if let Some(dots) = directory.dots.split_off_first() {
            return Ok(Some(dots.as_bytes().into()));
        }
        let entry = directory
            .entries
            .next()
            .transpose()
            .map_err(|cause| file_error("read", &directory.name, &cause))?;
        Ok(entry.map(|entry| entry.file_name().into_encoded_bytes()))
    }

    pub fn close(&mut self, handle: i64) -> Result<()> {
        self.0.remove(&handle).map(drop).ok_or_else(|| bad_handle(handle))
    }
}
