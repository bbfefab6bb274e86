//! The working directory. Each machine has its own, so changing it does not affect the rest of the process.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use super::files::failure::file_error;
use super::grants::Access;
use super::world::World;
use crate::diagnostic::error::Result;
use crate::platform::names::os_string;

impl World {
    /// Returns the path for a file name that a program has given. A name that starts with `~/` is in the home
    /// folder, and one that starts with `~+/` is in the working directory, unless a folder has that very name.
    pub fn locate(&self, name: &[u8]) -> PathBuf {
        let name: PathBuf = os_string(name).into();
        let working: &Path = self.directory.as_deref().unwrap_or(Path::new(""));
        let inside = |sign: &str| {
            let may_look: bool = self.grants.allows(Access::Files);
            name.strip_prefix(sign).ok().filter(|_| may_look && !working.join(sign).exists())
        };
        match inside("~") {
            Some(rest) if let Ok(Some(home)) = self.getenv(b"HOME") => {
                working.join(os_string(&home)).join(rest)
            }
            _ if name.as_os_str().is_empty() => name,
            _ => working.join(inside("~+").unwrap_or(&name)),
        }
    }

    pub fn working_directory(&self) -> Result<PathBuf> {
        self.grants.require(Access::Files)?;
        let found: io::Result<PathBuf> = self.directory.clone().map_or_else(env::current_dir, Ok);
        found.map_err(|cause| file_error("find", "the working directory", &cause))
    }

    pub fn set_working_directory(&mut self, path: &Path) -> Result<()> {
        self.grants.require(Access::Files)?;
        let folder: io::Result<PathBuf> = fs::canonicalize(path).and_then(|folder| {
            if folder.is_dir() { Ok(folder) } else { Err(io::ErrorKind::NotADirectory.into()) }
        });
        self.directory = Some(folder.map_err(|cause| file_error("enter", path.display(), &cause))?);
        Ok(())
    }
}
