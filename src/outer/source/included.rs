//! The folders in which a program's files are looked for, and the files that have been included.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::{OsStr, OsString};

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::base::headroom;
use crate::diagnostic::error::Result;
use crate::host::World;
use crate::vm::Vm;
use crate::vm::layout::LAST;

/// An estimate of the memory that remembering one file takes.
const NAME_BYTES: usize = 512;

/// The folders to search, and the files that `required` need not read again.
#[derive(Default)]
pub struct Included {
    folders: Vec<PathBuf>,
    /// The value of `(l)`, the newest entry, when each file was read. The key is a file's full path, or a
    /// bundled library's bare name.
    by_name: BTreeMap<OsString, i64>,
    /// The contents of `by_name` ordered by `(l)`, so that a marker can find the files that it undoes.
    pub(super) by_age: BTreeSet<(i64, OsString)>,
    /// The code of the library that has come from its snapshot, and so has no source locations.
    pub snapshot_code: Range<i64>,
}

impl Included {
    pub fn set_folders(&mut self, folders: Vec<PathBuf>) {
        self.folders = folders;
    }

    /// Returns the folders that are searched after the program's own.
    pub fn folders(&self) -> &[PathBuf] {
        &self.folders
    }

    pub fn has(&self, name: &OsStr) -> bool {
        self.by_name.contains_key(name)
    }

    /// Records that a file is being read. Returns false if it was read before, and no marker has undone that.
    pub fn note_file(&mut self, vm: &Vm, world: &mut World, file: &Path) -> Result<bool> {
        world.source_identity(file).map_or(Ok(true), |file| self.note(file.into(), vm.get(LAST)))
    }

    /// Does the work of `note_file`, given the file's key and the value of `(l)`.
    pub fn note(&mut self, name: OsString, last: i64) -> Result<bool> {
        if self.by_name.contains_key(&name) {
            return Ok(false);
        } else if !headroom::allows_item(self.by_name.len(), NAME_BYTES) {
            return Err(headroom::exhausted("the names of included files"));
        }
        self.by_name.insert(name.clone(), last);
        Ok(self.by_age.insert((last, name)))
    }

    /// Returns the value that `(l)` had when a bundled library was read.
    pub fn when(&self, library: &str) -> Option<i64> {
        self.by_name.get(OsStr::new(library)).copied()
    }

    /// Forgets the files that were read when `(l)` was `last` or lower, because their words have been
    /// forgotten.
    pub fn forget_from(&mut self, last: i64) {
        while self.by_age.first().is_some_and(|&(then, _)| then <= last)
            && let Some((_, name)) = self.by_age.pop_first()
        {
            self.by_name.remove(&name);
        }
    }
}
