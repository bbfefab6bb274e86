//! Giving a file new text, so that a failure or a kill leaves either the old text or the new,
//! and so that it stays the same file to its links and its owner.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// As many as Linux follows.
const LINK_LIMIT: usize = 40;

pub fn replace(path: &Path, text: &[u8]) -> io::Result<()> {
    let path: PathBuf = target(path)?;
    let old: Option<Metadata> = match fs::metadata(&path) {
        Ok(old) if !old.is_file() => return Err(io::Error::other("it is not a regular file")),
        Ok(old) if old.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
        old => Some(old?),
    };
    // Renaming asks only the folder for leave, so the file is asked here.
    let file: Option<File> = old.as_ref().map(|_| OpenOptions::new().write(true).open(&path)).transpose()?;
    let folder: &Path = path.parent().unwrap_or(&path);
    match (draft(folder, old.as_ref()), file) {
        (Ok(mut draft), file) => {
            // Windows replaces no file that is open.
            drop(file);
            draft.as_file_mut().write_all(text)?;
            draft.as_file().sync_all()?;
            draft.persist(&path)?;
            sync_folder(folder)
        }
        (Err(cause), Some(file)) if cause.kind() == io::ErrorKind::PermissionDenied => {
            overwrite(&path, file, text)
        }
        (Err(cause), _) => Err(cause),
    }
}

/// Where links lead, whether or not anything is there yet.
fn target(path: &Path) -> io::Result<PathBuf> {
    let mut path: PathBuf = std::path::absolute(path)?;
    for _ in 0..LINK_LIMIT {
        let Ok(link) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(link);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// A new file that can take the old one's place. It is denied if it would not pass for the old one.
fn draft(folder: &Path, old: Option<&Metadata>) -> io::Result<NamedTempFile> {
    let mut builder: tempfile::Builder = tempfile::Builder::new();
    #[cfg(unix)]
    if old.is_none() {
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    }
    let draft: NamedTempFile = builder.prefix(".qwc-").tempfile_in(folder)?;
    if let Some(old) = old {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            if old.nlink() > 1 || fchown(draft.as_file(), Some(old.uid()), Some(old.gid())).is_err() {
                return Err(io::ErrorKind::PermissionDenied.into());
            }
        }
        draft.as_file().set_permissions(old.permissions())?;
    }
    Ok(draft)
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
fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder).map(|folder| folder.sync_all()) {
        Ok(Err(cause))
            if !matches!(cause.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported) =>
        {
            Err(cause)
        }
        _ => Ok(()),
    }
}
