//! Finding the files that a program asks to have interpreted, and remembering which have been.

use std::fs;
use std::path::{Path, PathBuf};

use super::sources::Sources;
use crate::error::Result;
use crate::headroom;
use crate::vm::Vm;
use crate::vm::layout::LAST;

/// Where files are looked for, and those that `required` need not read again.
#[derive(Default)]
pub struct Included {
    folders: Vec<PathBuf>,
    /// Each with `(l)` as it was then. A file has its full path, and a bundled library its bare name.
    pub(super) known: Vec<(PathBuf, i64)>,
}

impl Included {
    pub fn set_folders(&mut self, folders: Vec<PathBuf>) {
        self.folders = folders;
    }

    /// Looks for `name` beside the file that is being read, in the working directory, and in the library folders.
    pub fn resolve(&self, sources: &Sources, name: &Path) -> Option<PathBuf> {
        let folders = sources
            .folder()
            .into_iter()
            .chain([Path::new("")])
            .chain(self.folders.iter().map(PathBuf::as_path));
        folders.map(|folder| folder.join(name)).find(|path| path.is_file())
    }

    /// Notes that a file is being read. False if it has been, and no marker has undone that since.
    pub fn note_file(&mut self, vm: &Vm, file: &Path) -> Result<bool> {
        fs::canonicalize(file).map_or(Ok(true), |file| self.note(vm, file))
    }

    /// The same by the name that it is known by.
    pub fn note(&mut self, vm: &Vm, name: PathBuf) -> Result<bool> {
        let is_new: bool = self.when(&name).is_none();
        if is_new {
            headroom::push(&mut self.known, (name, vm.get(LAST)), "the names of included files")?;
        }
        Ok(is_new)
    }

    /// `(l)` as it was when that was read.
    pub fn when(&self, name: &Path) -> Option<i64> {
        self.known.iter().find(|(known, _)| known == name).map(|&(_, last)| last)
    }

    /// Drops what was read when `(l)` was this or lower, since its words have been forgotten.
    pub fn forget_from(&mut self, last: i64) {
        self.known.retain(|&(_, then)| then > last);
    }
}
