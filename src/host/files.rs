//! Files by name.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread;

use super::buffered::OpenFile;
use super::clock::NAP;
use super::replace::replace;
use super::text::{Reader, SOURCE_LIMIT, too_large};
use super::{Access, BUFFER, World, file_error};
use crate::error::{Error, ErrorKind, Result, code};
use crate::headroom;
use crate::place::{Place, printable};

/// Files beyond so many get a small buffer, so that thousands of them take little memory.
const WELL_BUFFERED: usize = 256;
const SMALL_BUFFER: usize = 512;
/// For a thread that only opens a file.
const SMALL_STACK: usize = 64 << 10;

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
        if !headroom::allows(2 * BUFFER) {
            return Err(headroom::exhausted("another open file"));
        }
        let mut options: OpenOptions = OpenOptions::new();
        options.read(mode.read).write(mode.write || mode.create).append(mode.append);
        options.create(mode.create).truncate(mode.create && !mode.append).create_new(mode.exclusive);
        let opened: io::Result<File> = match fs::metadata(path) {
            Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            Ok(found) if !found.is_file() => self.open_patiently(path.into(), options)?,
            _ => options.open(path),
        };
        let file: File = opened.map_err(|cause| file_error("open", path.display(), &cause))?;
        let buffer_size: usize = if self.files.len() < WELL_BUFFERED { BUFFER } else { SMALL_BUFFER };
        let file: OpenFile = OpenFile::new(
            file,
            path.display().to_string(),
            mode.write,
            buffer_size,
            self.interrupter.clone(),
        );
        self.last_handle += 1;
        self.files.insert(self.last_handle, file);
        Ok(self.last_handle)
    }

    /// Opening a named pipe waits for its other end, so that is done aside, where it can be left.
    fn open_patiently(&mut self, path: PathBuf, options: OpenOptions) -> Result<io::Result<File>> {
        self.flush_quietly()?;
        let (sender, receiver) = mpsc::channel::<io::Result<File>>();
        if let Err(cause) =
            thread::Builder::new().stack_size(SMALL_STACK).spawn(move || sender.send(options.open(path)))
        {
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
        if self.file(handle)?.with(|file| file.metadata())?.len() > SOURCE_LIMIT as u64 {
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
