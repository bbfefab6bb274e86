//! Files that a program asks to have interpreted.

use std::fs;
use std::path::{Path, PathBuf};

use super::source::Origin;
use crate::error::Result;
use crate::headroom;
use crate::host::Access;
use crate::machine::Machine;
use crate::vm::dialect::Rules;
use crate::vm::layout::Variable;

impl Machine {
    pub(crate) fn include_named(&mut self, name: PathBuf) -> Result<()> {
        let file: PathBuf = self.resolve(&name)?;
        if self.vm.rules == Rules::Standard {
            self.note_included(&file)?;
        }
        self.include(file)
    }

    /// A file must close what it opens.
    pub(crate) fn include(&mut self, path: PathBuf) -> Result<()> {
        let text: Vec<u8> = self.world.read_source(&path)?;
        self.interpret_text(Origin::File(path), text, self.constructs.is_empty())
    }

    /// A block may leave a definition for the next to finish.
    pub(crate) fn load(&mut self, path: PathBuf) -> Result<()> {
        let text: Vec<u8> = self.world.read_source(&path)?;
        self.interpret_text(Origin::File(path), text, false)
    }

    /// Reads a file in place of the rest of the current one, so that a chain needs no depth.
    pub(crate) fn chain(&mut self, path: PathBuf) -> Result<()> {
        if self.sources.last().is_none_or(|source| source.is_stream()) || self.in_memory_source() {
            self.load(path)?;
            return self.skip_text();
        }
        let text: Vec<u8> = self.world.read_source(&path)?;
        self.replace_source(Origin::File(path), &text)
    }

    /// Looks for `name` beside the file that is being read, then in the working directory.
    pub(crate) fn resolve(&self, name: &Path) -> Result<PathBuf> {
        self.world.require(Access::Files)?;
        let folder: Option<&Path> = self.sources.iter().rev().find_map(|source| match &source.origin {
            Origin::File(path) => path.parent(),
            _ => None,
        });
        Ok(folder
            .map(|folder| folder.join(name))
            .filter(|path| path.is_file())
            .unwrap_or_else(|| name.into()))
    }

    /// Notes that a file is being read. False if it has been, and no marker has undone that since.
    pub(crate) fn note_included(&mut self, file: &Path) -> Result<bool> {
        let Ok(file) = fs::canonicalize(file) else { return Ok(true) };
        let is_new: bool = self.included.iter().all(|(known, _)| *known != file);
        if is_new {
            headroom::push(
                &mut self.included,
                (file, self.vm.get(Variable::Last)),
                "the names of included files",
            )?;
        }
        Ok(is_new)
    }

    pub(crate) fn forget_included(&mut self) -> Result<()> {
        let last: i64 = self.vm.get(Variable::Last);
        self.included.retain(|&(_, then)| then >= last);
        Ok(())
    }
}
