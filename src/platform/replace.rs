//! Replaces a file's contents safely. If the write fails or the process is killed, the file has either its
//! old contents or its new contents. The file keeps its symbolic links, its owner and its mode. The `qwc`
//! program compiles this file too.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// The most symbolic links to follow, which is the limit that Linux has.
const LINK_LIMIT: usize = 40;
const DRAFT_PREFIX: &str = ".qwc-";

#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(dead_code, reason = "the library and the program each use some")]
pub enum Contents {
    /// A text file. It is overwritten in place if a new file could not be equivalent to the old one, for
    /// example because the old one has hard links.
    Text,
    /// An image or an executable always gets a new file, because a partly written one is useless and the old
    /// one may be running.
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
    // Renaming needs write permission only on the folder, so open the file to check its own permission.
    let is_old_text: bool = old.is_some() && contents == Contents::Text;
    let file: Option<File> = is_old_text.then(|| OpenOptions::new().write(true).open(&path)).transpose()?;
    let folder: &Path = path.parent().unwrap_or(&path);
    match (draft(folder, old.as_ref(), contents), file) {
        (Ok(mut draft), file) => {
            // Windows cannot replace a file that is open.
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

/// Follows symbolic links and returns the final path, even if no file exists there yet.
pub fn target(path: &Path) -> io::Result<PathBuf> {
    let mut path: PathBuf = std::path::absolute(path)?;
    for _ in 0..LINK_LIMIT {
        let Ok(link) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(link);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Creates a temporary file to replace the old one, with the same owner and mode if possible. For a text
/// file, this fails with `PermissionDenied` if the old file has hard links or its owner cannot be kept.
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
    // If the old file had no execute permission, a new executable gets it for everyone who could read the old
    // file.
    let added: u32 =
        if old.mode() & EXECUTE_BITS == 0 { (old.mode() & READ_BITS) >> 2 & execute_bits } else { 0 };
    let kept: u32 = if has_owner { 0o7777 } else { 0o777 };
    draft.as_file().set_permissions(Permissions::from_mode(old.mode() & kept | added)).map(|()| draft)
}

#[cfg(not(unix))]
fn draft(folder: &Path, _old: Option<&Metadata>, _contents: Contents) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(DRAFT_PREFIX).tempfile_in(folder)
}

/// Overwrites a text file in place. The new text is padded with NULs, which the source decoder ignores, so
/// that a single write covers all the old text. The file is then truncated.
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

/// Syncs a folder, because a new name survives a crash only once its folder has reached the disk. Succeeds
/// without syncing on a system that cannot sync folders.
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
