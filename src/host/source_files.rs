//! Reading source text from files and from standard input.

use std::path::Path;

use super::files::opening::OpenMode;
use super::files::read_ahead::ReadAhead;
use super::text::{Decoder, SOURCE_LIMIT, too_large};
use super::world::{STDIN, World};
use crate::base::attempt::Attempt;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::diagnostic::place::{Cursor, Place};
use crate::diagnostic::text::printable;

impl World {
    /// Reads a file that the embedding program named, which needs no grant.
    pub fn read_own_source(&mut self, path: &Path) -> Result<Vec<u8>> {
        let handle: i64 = self.open_granted(path, OpenMode::READ).map_err(|error| match error.kind() {
            ErrorKind::Throw => Error::setup(error.message().to_owned()),
            _ => error,
        })?;
        self.drain_source(handle)
    }

    /// Reads a file that the program named.
    pub fn read_source(&mut self, path: &Path) -> Result<Vec<u8>> {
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
        if self.with_file(handle, |file| file.metadata())?.len() > SOURCE_LIMIT as u64 {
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

    /// Takes standard input as a new stream of source.
    pub fn begin_source_stream(&mut self) {
        (self.input.decoder, self.input.line) = Default::default();
    }

    /// Reads the next line of that stream. A call that has to wait for input can be made again.
    pub fn read_source_line(&mut self) -> Attempt<()> {
        while self.gather(STDIN, 1)? {
            let input = &mut self.input;
            let (used, is_complete): (usize, bool) =
                input.decoder.feed(input.ahead.unread(), &mut input.line)?;
            input.ahead.consume(used);
            if input.decoder.bytes_read() > SOURCE_LIMIT {
                return Err(too_large("the line").into());
            } else if is_complete {
                input.decoder.restart_count();
                // Lines of padding come out empty.
                if !input.line.is_empty() {
                    return Ok(());
                }
            }
        }
        Ok(self.input.decoder.finish(&mut self.input.line)?)
    }

    /// What has been read of that line: nothing at the end of the stream.
    pub fn take_source_line(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.input.line)
    }
}
