//! Finding the files that a program asks to have interpreted, and remembering which have been.

use std::fs;
use std::path::{Path, PathBuf};

use super::sources::Sources;
use crate::error::Result;
use crate::headroom;
use crate::vm::Vm;
use crate::vm::layout::LAST;

/// Looks for `name` beside the file that is being read, then in the working directory.
pub fn resolve(sources: &Sources, name: PathBuf) -> PathBuf {
    sources.folder().map(|folder| folder.join(&name)).filter(|path| path.is_file()).unwrap_or(name)
}

/// The files that `required` need not read again, each with `(l)` as it was then.
#[derive(Default)]
pub struct Included(Vec<(PathBuf, i64)>);

impl Included {
    /// Notes that a file is being read. False if it has been, and no marker has undone that since.
    pub fn note(&mut self, vm: &Vm, file: &Path) -> Result<bool> {
        let Ok(file) = fs::canonicalize(file) else { return Ok(true) };
        let is_new: bool = self.0.iter().all(|(known, _)| *known != file);
        if is_new {
            headroom::push(&mut self.0, (file, vm.get(LAST)), "the names of included files")?;
        }
        Ok(is_new)
    }

    /// Drops the files whose words have been forgotten.
    pub fn forget(&mut self, vm: &Vm) {
        self.0.retain(|&(_, then)| then >= vm.get(LAST));
    }
}
