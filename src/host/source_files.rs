//! Finding and reading source text: from the host, from files and from standard input.

use std::io;
use std::path::{Component, Path, PathBuf};

use super::files::failure::file_error;
use super::files::opening::OpenMode;
use super::files::read_ahead::ReadAhead;
use super::grants::Access;
use super::text::{Decoder, SOURCE_LIMIT, clean, too_large};
use super::world::{STDIN, World};
use crate::base::attempt::Attempt;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::diagnostic::place::{Cursor, Place};
use crate::diagnostic::text::printable;
use crate::platform::file_kind::FileKind;

/// Returns a path without its `.` and `..` parts, as far as that is possible without the disk.
pub fn normalized(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut path, part| {
        match part {
            Component::CurDir => {}
            Component::ParentDir if path.file_name().is_some() => _ = path.pop(),
            _ => path.push(part),
        }
        path
    })
}

impl World {
    fn supplied_source(&mut self, path: &Path) -> Option<Vec<u8>> {
        self.console.ask(|host| Ok(host.source(path))).ok().flatten()
    }

    /// Returns true if the program may read a source file at this path.
    pub fn has_source(&mut self, path: &Path) -> bool {
        self.supplied_source(path).is_some() || (self.grants.allows(Access::Files) && path.is_file())
    }

    /// Returns the path for a source that `has_source` has not found, so that reading it fails with the true reason.
    pub fn missing_source(&self, name: &[u8]) -> Result<PathBuf> {
        if self.grants.is_for_analysis() {
            return Err(file_error("open", self.locate(name).display(), &io::ErrorKind::NotFound.into()));
        }
        self.grants.require(Access::Files).map(|()| self.locate(name))
    }

    /// Returns true if the file is an executable, an image or a script in another language. Such a file may
    /// have the same name as a library.
    pub fn is_not_source(&mut self, path: &Path) -> bool {
        self.supplied_source(path).is_none()
            && FileKind::of(path).is_ok_and(|kind| !matches!(kind, FileKind::Empty | FileKind::Other))
    }

    /// Returns a canonical name for a source, which is the same for every path to it and never equals a
    /// library's name. Returns None if the source does not exist.
    pub fn source_identity(&mut self, path: &Path) -> Option<PathBuf> {
        match self.supplied_source(path) {
            Some(_) => Some(Path::new(".").join(normalized(path))),
            None => path.canonicalize().ok(),
        }
    }

    /// Reads a file that the embedding program named, which needs no grant.
    pub fn read_own_source(&mut self, path: &Path) -> Result<Vec<u8>> {
        if let Some(text) = self.supplied_source(path) {
            return clean(&text);
        }
        if self.grants.is_for_analysis() {
            let name = path.display();
            return Err(Error::setup(format!(
                "cannot read {name}: it is missing, or is not a file of Forth source"
            )));
        }
        let handle: i64 = self.open_granted(path, OpenMode::READ).map_err(|error| match error.kind() {
            ErrorKind::Throw => Error::setup(error.message().to_owned()),
            _ => error,
        })?;
        self.drain_source(handle)
    }

    /// Reads a file that the Forth program named. Unless the host supplies the file, this needs a grant.
    pub fn read_source(&mut self, path: &Path) -> Result<Vec<u8>> {
        if let Some(text) = self.supplied_source(path) {
            return clean(&text);
        }
        let handle: i64 = self.open(path, OpenMode::READ)?;
        self.drain_source(handle)
    }

    /// Reads the rest of a file, and closes it.
    pub fn drain_source(&mut self, handle: i64) -> Result<Vec<u8>> {
        let name: String = self.file_name(handle)?.into();
        let mut text: Vec<u8> = Vec::new();
        let read: Result<()> =
            self.blocking(|world| world.decode_file(handle, &name, &mut text)).map_err(|error| {
                let (cursor, end): (Cursor, usize) = (Cursor::at_line(1).after(&text), text.len());
                let is_in_text: bool = error.code() == code::FILE;
                error.at(is_in_text
                    .then(|| Place::new(printable(name.as_bytes()).into(), cursor, &text, end..end)))
            });
        read.and(self.close(handle)).map(|()| text)
    }

    fn decode_file(&mut self, handle: i64, name: &str, text: &mut Vec<u8>) -> Attempt<()> {
        if self.file(handle)?.size()? > SOURCE_LIMIT as u64 {
            return Err(too_large(name).into());
        }
        let mut decoder = Decoder::default();
        while self.gather(handle, 1)? {
            let ahead: &mut ReadAhead = self.ahead(handle)?;
            while !ahead.unread().is_empty() {
                ahead.consume(decoder.feed(ahead.unread(), text)?.0);
            }
            if decoder.bytes_read() > SOURCE_LIMIT {
                return Err(too_large(name).into());
            }
        }
        Ok(decoder.finish(text)?)
    }

    /// Starts reading standard input as a new stream of source text.
    pub fn begin_source_stream(&mut self) {
        (self.input.decoder, self.input.line) = Default::default();
    }

    /// Reads the next line of source from standard input. If the call has to wait for input, it can be
    /// retried.
    pub fn read_source_line(&mut self) -> Attempt<()> {
        self.input.data_lines += self.input.ahead.stop_counting();
        while self.gather(STDIN, 1)? {
            let input = &mut self.input;
            let (used, is_complete): (usize, bool) =
                input.decoder.feed(input.ahead.unread(), &mut input.line)?;
            input.ahead.consume(used);
            if input.decoder.bytes_read() > SOURCE_LIMIT {
                return Err(too_large("the line").into());
            } else if is_complete {
                input.decoder.restart_count();
                // A line that holds only NUL padding decodes to nothing, and is skipped.
                if !input.line.is_empty() {
                    return Ok(());
                }
            }
        }
        Ok(self.input.decoder.finish(&mut self.input.line)?)
    }

    /// Takes the line that `read_source_line` has read. It is empty at the end of the stream.
    pub fn take_source_line(&mut self) -> Vec<u8> {
        self.input.ahead.start_counting();
        std::mem::take(&mut self.input.line)
    }

    /// Returns the number of lines before that line which the program has read from standard input as data.
    pub fn take_data_lines(&mut self) -> usize {
        std::mem::take(&mut self.input.data_lines)
    }
}
