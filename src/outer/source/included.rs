//! Finding the files that a program asks to have interpreted, and remembering which have been.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::{OsStr, OsString};

use std::path::{Path, PathBuf};

use super::stack::Sources;
use crate::base::headroom;
use crate::diagnostic::error::Result;
use crate::host::World;
use crate::vm::Vm;
use crate::vm::layout::LAST;

/// About what the name of one file takes.
const NAME_BYTES: usize = 512;

/// Where files are looked for, and those that `required` need not read again.
#[derive(Default)]
pub struct Included {
    folders: Vec<PathBuf>,
    /// `(l)` as it was when each was read. A file has its full path, and a bundled library its bare name.
    by_name: BTreeMap<OsString, i64>,
    /// The same the other way round, so that a marker finds what it undoes.
    pub(super) by_age: BTreeSet<(i64, OsString)>,
}

impl Included {
    pub fn set_folders(&mut self, folders: Vec<PathBuf>) {
        self.folders = folders;
    }

    /// Where a file called `name` is looked for: beside the file that is being read, in the working directory, and in the library folders.
    pub fn candidates(&self, sources: &Sources, name: &Path) -> Vec<PathBuf> {
        let folders = sources
            .files()
            .next()
            .and_then(Path::parent)
            .into_iter()
            .chain([Path::new("")])
            .chain(self.folders.iter().map(PathBuf::as_path));
        folders.map(|folder| folder.join(name)).collect()
    }

    /// Notes that a file is being read. False if it has been, and no marker has undone that since.
    pub fn note_file(&mut self, vm: &Vm, world: &mut World, file: &Path) -> Result<bool> {
        world.source_identity(file).map_or(Ok(true), |file| self.note(file.into(), vm.get(LAST)))
    }

    /// The same by the name that it is known by, with `(l)` given.
    pub fn note(&mut self, name: OsString, last: i64) -> Result<bool> {
        if self.by_name.contains_key(&name) {
            return Ok(false);
        } else if !headroom::allows_item(self.by_name.len(), NAME_BYTES) {
            return Err(headroom::exhausted("the names of included files"));
        }
        self.by_name.insert(name.clone(), last);
        Ok(self.by_age.insert((last, name)))
    }

    /// `(l)` as it was when a bundled library was read.
    pub fn when(&self, library: &str) -> Option<i64> {
        self.by_name.get(OsStr::new(library)).copied()
    }

    /// Drops what was read when `(l)` was this or lower, since its words have been forgotten.
    pub fn forget_from(&mut self, last: i64) {
        while self.by_age.first().is_some_and(|&(then, _)| then <= last)
            && let Some((_, name)) = self.by_age.pop_first()
        {
            self.by_name.remove(&name);
        }
    }
}
