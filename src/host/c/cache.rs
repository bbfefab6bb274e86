//! The cache of compiled libraries.
//!
//! A file's name is a hash of all that the file was made from, and a file appears only whole, by a rename. So two
//! runs may use the cache at once. Whoever can write to the cache can run code as its user, so a folder that
//! others can write to is not used.

use std::fs::{self, DirBuilder};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::PathBuf;

use sha2::{Digest, Sha256};
use tempfile::{NamedTempFile, TempDir};

const PRIVATE: u32 = 0o700;
const OTHERS_MAY_WRITE: u32 = 0o022;

pub struct Cache {
    pub folder: PathBuf,
    /// The folder that stands in, for one library, when the user has no usable cache.
    _temporary: Option<TempDir>,
}

pub fn hash<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update(part.len().to_le_bytes());
        hasher.update(part);
    }
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

fn own_folder() -> Option<PathBuf> {
    let absolute =
        |name: &str| std::env::var_os(name).map(PathBuf::from).filter(|folder| folder.is_absolute());
    let folder: PathBuf =
        absolute("XDG_CACHE_HOME").or_else(|| Some(absolute("HOME")?.join(".cache")))?.join("qwc");
    DirBuilder::new().recursive(true).mode(PRIVATE).create(&folder).ok()?;
    // A new file shows both that the folder is writable, and who this user is.
    let user: u32 = tempfile::tempfile_in(&folder).ok()?.metadata().ok()?.uid();
    let found: fs::Metadata = fs::metadata(&folder).ok()?;
    (found.uid() == user && found.mode() & OTHERS_MAY_WRITE == 0).then_some(folder)
}

pub fn private_folder_in(parent: PathBuf) -> io::Result<TempDir> {
    tempfile::Builder::new()
        .permissions(std::os::unix::fs::PermissionsExt::from_mode(PRIVATE))
        .tempdir_in(parent)
}

impl Cache {
    pub fn open() -> io::Result<Self> {
        if let Some(folder) = own_folder() {
            return Ok(Self { folder, _temporary: None });
        }
        let temporary: TempDir = private_folder_in(std::env::temp_dir())?;
        Ok(Self { folder: temporary.path().into(), _temporary: Some(temporary) })
    }

    pub fn get(&self, name: &str) -> Option<Vec<u8>> {
        fs::read(self.folder.join(name)).ok()
    }

    /// Makes sure that the file `name` has these contents, and returns its path.
    pub fn put(&self, name: &str, contents: &[u8]) -> io::Result<PathBuf> {
        let path: PathBuf = self.folder.join(name);
        if self.get(name).is_none_or(|old| old != contents) {
            let mut file = NamedTempFile::new_in(&self.folder)?;
            file.write_all(contents)?;
            file.persist(&path)?;
        }
        Ok(path)
    }

    /// Stores a library under the hash of its own bytes, so that a damaged file is never loaded.
    pub fn put_library(&self, binary: &[u8]) -> io::Result<(String, PathBuf)> {
        let name: String = library_name(binary);
        self.put(&name, binary).map(|path| (name, path))
    }

    pub fn get_library(&self, name: &str) -> Option<Vec<u8>> {
        self.get(name).filter(|binary| library_name(binary) == name)
    }
}

fn library_name(binary: &[u8]) -> String {
    format!("{}.{}", hash([binary]), std::env::consts::DLL_EXTENSION)
}
