//! Opening a file by its name.

use std::fs::{self, File, OpenOptions};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::{io, thread};

use super::failure::file_error;
use crate::base::interrupt::Interrupter;
use crate::diagnostic::error::Result;
use crate::platform::time::POLL_INTERVAL;

/// The stack size for a thread that only opens a file.
const SMALL_STACK: usize = 64 << 10;

/// What a file is opened for.
#[derive(Clone, Copy, Default)]
pub struct OpenMode {
    pub read: bool,
    pub write: bool,
    pub append: bool,
    pub create: bool,
    pub exclusive: bool,
}

impl OpenMode {
    pub const READ: Self = Self { read: true, write: false, append: false, create: false, exclusive: false };

    /// Parses a mode of C's `fopen`, such as `r` or `w+b`. Returns None if the mode is invalid.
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

/// Opens a file. If opening may block, as it does for a named pipe, this calls `before_waiting` first.
pub fn open(
    path: &Path,
    mode: OpenMode,
    interrupter: &Interrupter,
    before_waiting: impl FnOnce() -> Result<()>,
) -> Result<File> {
    let mut options = OpenOptions::new();
    options.read(mode.read).write(mode.write || mode.create).append(mode.append);
    options.create(mode.create).truncate(mode.create && !mode.append).create_new(mode.exclusive);
    let opened: io::Result<File> = match fs::metadata(path) {
        Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() => {
            before_waiting().and_then(|()| open_aside(path.into(), options, interrupter))?
        }
        Err(cause) if cause.kind() == io::ErrorKind::NotFound && !mode.create => Err(cause),
        _ => options.open(path),
    };
    opened.map_err(|cause| file_error("open", path.display(), &cause))
}

/// Opens a file on another thread. Opening a named pipe blocks until its other end is opened, and an
/// interrupt must be able to abandon that wait.
fn open_aside(path: PathBuf, options: OpenOptions, interrupter: &Interrupter) -> Result<io::Result<File>> {
    let (sender, receiver) = mpsc::channel::<io::Result<File>>();
    if let Err(cause) =
        thread::Builder::new().stack_size(SMALL_STACK).spawn(move || sender.send(options.open(path)))
    {
        return Ok(Err(cause));
    }
    loop {
        match receiver.recv_timeout(POLL_INTERVAL) {
            Ok(opened) => return Ok(opened),
            Err(_) => interrupter.poll()?,
        }
    }
}
