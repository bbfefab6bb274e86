//! Files by name.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread;

use tempfile::NamedTempFile;

use super::clock::NAP;
use super::text::{Reader, SOURCE_LIMIT, too_large};
use super::{Access, World, file_error};
use crate::error::{Error, ErrorKind, Result, code};
use crate::place::{Place, printable};

/// What a file is opened for.
#[derive(Clone, Copy, Default)]
pub struct Mode {
    pub read: bool,
    pub write: bool,
    pub append: bool,
    pub create: bool,
    pub exclusive: bool,
}

impl Mode {
    /// One of C's modes.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let (&first, rest) = text.split_first()?;
        let both: bool = rest.contains(&b'+');
        (b"rwa".contains(&first) && rest.iter().all(|letter| b"+btx".contains(letter))).then_some(Self {
            read: first == b'r' || both,
            write: first != b'r' || both,
            append: first == b'a',
            create: first != b'r',
            exclusive: first != b'r' && rest.contains(&b'x'),
        })
    }
}

impl World {
    pub fn open(&mut self, path: &Path, mode: Mode) -> Result<i64> {
        self.require(Access::Files)?;
        self.open_granted(path, mode)
    }

    fn open_granted(&mut self, path: &Path, mode: Mode) -> Result<i64> {
        let mut options: OpenOptions = OpenOptions::new();
        options.read(mode.read).write(mode.write || mode.create).append(mode.append);
        options.create(mode.create).truncate(mode.create && !mode.append).create_new(mode.exclusive);
        let opened: io::Result<File> = match fs::metadata(path) {
            Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            Ok(found) if !found.is_file() => self.open_patiently(path.into(), options)?,
            _ => options.open(path),
        };
        let file: File = opened.map_err(|cause| file_error("open", path.display(), &cause))?;
        Ok(self.adopt(file, path.display().to_string(), mode.write))
    }

    /// Opening a named pipe waits for its other end, so that is done aside, where it can be left.
    fn open_patiently(&mut self, path: PathBuf, options: OpenOptions) -> Result<io::Result<File>> {
        self.flush()?;
        let (sender, receiver) = mpsc::channel::<io::Result<File>>();
        if let Err(cause) = thread::Builder::new().spawn(move || sender.send(options.open(path))) {
            return Ok(Err(cause));
        }
        loop {
            match receiver.recv_timeout(NAP) {
                Ok(opened) => return Ok(opened),
                Err(_) => self.interrupter.poll()?,
            }
        }
    }

    /// Opens a file that the embedding program named, which needs no grant.
    pub fn open_own(&mut self, path: &Path) -> Result<i64> {
        let opened: Result<i64> = self.open_granted(path, Mode { read: true, ..Mode::default() });
        opened.map_err(|error| match error.kind() {
            ErrorKind::Throw => Error::setup(error.message().to_owned()),
            _ => error,
        })
    }

    /// Reads a file that the program named, as source text.
    pub fn read_source(&mut self, path: &Path) -> Result<Vec<u8>> {
        let handle: i64 = self.open(path, Mode { read: true, ..Mode::default() })?;
        self.drain_source(handle)
    }

    /// Reads the rest of a file as source text, and closes it.
    pub fn drain_source(&mut self, handle: i64) -> Result<Vec<u8>> {
        let name: String = self.file(handle)?.name.clone();
        if self.with_file(handle, |file| file.metadata())?.len() > SOURCE_LIMIT as u64 {
            return self.close(handle).and(Err(too_large(&name)));
        }
        let (mut reader, mut text): (Reader, Vec<u8>) = Default::default();
        let (mut raw, mut line, mut line_start): (usize, usize, usize) = (0, 1, 0);
        let read: Result<()> = loop {
            match self.read_source_line(handle, &mut reader, &mut text, &mut raw) {
                Ok(true) => (line, line_start) = (line + 1, text.len()),
                Ok(false) => break Ok(()),
                Err(error) if error.code() == code::FILE => {
                    let so_far: &[u8] = &text[line_start..];
                    break Err(error.at(|| {
                        Some(Place::new(
                            printable(name.as_bytes()).into(),
                            line,
                            so_far,
                            so_far.len()..so_far.len(),
                        ))
                    }));
                }
                Err(error) => break Err(error),
            }
        };
        read.and(self.close(handle)).map(|()| text)
    }

    /// Replaces a file whole or not at all.
    pub fn replace(&mut self, path: &Path, contents: &[u8]) -> Result<()> {
        self.require(Access::Files)?;
        replace(path, contents).map_err(|cause| {
            Error::new(code::FILE, format!("file error: cannot write {}: {cause}", path.display()))
        })
    }
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    // Through a link, it is the target that is replaced.
    let path: PathBuf = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let mut builder: tempfile::Builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut draft: NamedTempFile = builder.prefix(".qwc-").tempfile_in(path.parent().unwrap_or(&path))?;
    if let Ok(old) = fs::metadata(&path) {
        if old.permissions().readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file_mut().write_all(contents)?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}
