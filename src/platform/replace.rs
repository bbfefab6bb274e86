//! Giving a file new contents, so that a failure or a kill leaves either the old contents or the new,
//! and so that the file keeps its symbolic links, its owner and its mode. The `qwc` program compiles this file too.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// As many as Linux follows.
const LINK_LIMIT: usize = 40;
const DRAFT_PREFIX: &str = ".qwc-";

#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(dead_code, reason = "the library and the program each use some")]
pub enum Contents {
    /// A text is written in place if a new file could not pass for the old one, which may have hard links.
    Text,
    /// The other kinds always get a new file, since half of one is of no use and the old one may be running.
    Image,
    Executable,
}

pub fn replace(path: &Path, parts: &[&[u8]], contents: Contents) -> io::Result<()> {
    let path: PathBuf = target(path)?;
    let old: Option<Metadata> = match fs::metadata(&path) {
        Ok(old) if !old.is_file() => return Err(io::Error::other("it is not a regular file")),
        Ok(old) if old.permissions().readonly() => {
            return Err(io::Error::new(
                io::ErrorKind::PermissionDenied,
                "permission denied: it is read-only",
            ));
        }
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
        old => Some(old?),
    };
    // Renaming asks only the folder for leave, so the file is asked here.
    let is_old_text: bool = old.is_some() && contents == Contents::Text;
    let file: Option<File> = is_old_text.then(|| OpenOptions::new().write(true).open(&path)).transpose()?;
    let folder: &Path = path.parent().unwrap_or(&path);
    match (draft(folder, old.as_ref(), contents), file) {
        (Ok(mut draft), file) => {
            // Windows replaces no file that is open.
            drop(file);
            parts.iter().try_for_each(|part| draft.as_file_mut().write_all(part))?;
            draft.as_file().sync_all()?;
            draft.persist(&path)?;
            sync_folder(folder)
        }
        (Err(cause), Some(file)) if cause.kind() == io::ErrorKind::PermissionDenied => {
            overwrite(&path, file, &parts.concat())
        }
        (Err(cause), _) => Err(cause),
    }
}

/// Where links lead, whether or not anything is there yet.
pub fn target(path: &Path) -> io::Result<PathBuf> {
    let mut path: PathBuf = std::path::absolute(path)?;
    for _ in 0..LINK_LIMIT {
        let Ok(link) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(link);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// A new file that can take the old one's place. For a text, it is denied if it would not pass for the old one.
#[cfg(unix)]
fn draft(folder: &Path, old: Option<&Metadata>, contents: Contents) -> io::Result<NamedTempFile> {
    use std::fs::Permissions;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    const READ_BITS: u32 = 0o444;
    const EXECUTE_BITS: u32 = 0o111;
    let execute_bits: u32 = if contents == Contents::Executable { EXECUTE_BITS } else { 0 };
    let mut builder: tempfile::Builder = tempfile::Builder::new();
    if old.is_none() {
        builder.permissions(Permissions::from_mode(0o666 | execute_bits));
    }
    let draft: NamedTempFile = builder.prefix(DRAFT_PREFIX).tempfile_in(folder)?;
    let Some(old) = old else { return Ok(draft) };
    let has_owner: bool = fchown(draft.as_file(), Some(old.uid()), Some(old.gid())).is_ok();
    if contents == Contents::Text && (old.nlink() > 1 || !has_owner) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    // Where nobody could run the old file, whoever could read it may run the new one.
    let added: u32 =
        if old.mode() & EXECUTE_BITS == 0 { (old.mode() & READ_BITS) >> 2 & execute_bits } else { 0 };
    let kept: u32 = if has_owner { 0o7777 } else { 0o777 };
    draft.as_file().set_permissions(Permissions::from_mode(old.mode() & kept | added)).map(|()| draft)
}

#[cfg(not(unix))]
fn draft(folder: &Path, _old: Option<&Metadata>, _contents: Contents) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(DRAFT_PREFIX).tempfile_in(folder)
}

/// Writes in place. One write covers all the old text, padded with the zeros that readers ignore.
fn overwrite(path: &Path, mut file: File, text: &[u8]) -> io::Result<()> {
    let mut old: Vec<u8> = Vec::new();
    File::open(path)?.read_to_end(&mut old)?;
    let mut write = |text: &[u8], covered: usize| {
        let mut padded: Vec<u8> = Vec::new();
        padded.try_reserve_exact(text.len().max(covered))?;
        padded.extend_from_slice(text);
        padded.resize(text.len().max(covered), 0);
        file.rewind()?;
        let written: io::Result<()> = file.write_all(&padded);
        file.set_len(if written.is_ok() { text.len() } else { old.len() } as u64).and(written)?;
        file.sync_all()
    };
    write(text, old.len()).inspect_err(|_| _ = write(&old, 0))
}

/// The new name lasts only once the folder has reached the disk. Not every system can be asked.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder).map(|folder| folder.sync_all()) {
        Ok(Err(cause))
            if !matches!(cause.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported) =>
        {
            Err(cause)
        }
        _ => Ok(()),
    }
}
