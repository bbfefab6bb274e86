//! Bytes that were read but not yet used.

use std::io;

use super::encoding::{Charset, MARKS};
use crate::base::headroom;

#[derive(Default)]
pub struct ReadAhead {
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// `Undecided` until the first byte has been used, or until the program has asked for text.
    charset: Charset,
    /// The bytes of UTF-16 that are not converted yet.
    raw: Vec<u8>,
    /// While lines are counted, the line feeds that were consumed, and the offset up to which they are counted.
    line_feeds: Option<(usize, usize)>,
}

impl ReadAhead {
    pub fn with_capacity(bytes: usize) -> Self {
        Self { buffer: Vec::with_capacity(bytes), ..Self::default() }
    }

    #[inline]
    pub fn unread(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    #[inline]
    pub fn consume(&mut self, count: usize) {
        self.start += count;
    }

    fn count_line_feeds(&mut self) {
        if let Some((count, from)) = &mut self.line_feeds {
            *count += memchr::memchr_iter(b'\n', &self.buffer[*from..self.start]).count();
            *from = self.start;
        }
    }

    /// Starts to count the line feeds that are consumed.
    pub fn start_counting(&mut self) {
        self.line_feeds = Some((0, self.start));
    }

    /// Stops counting line feeds, and returns their number.
    pub fn stop_counting(&mut self) -> usize {
        self.count_line_feeds();
        self.line_feeds.take().map_or(0, |(count, _)| count)
    }

    /// Returns true if no byte of the file has been used, and its encoding has not been looked at.
    #[inline]
    pub fn is_untouched(&self) -> bool {
        self.charset == Charset::Undecided && self.start == 0
    }

    /// Discards the unread bytes after a seek. At the start of the file, the encoding is forgotten too.
    pub fn restart(&mut self, is_at_start: bool) {
        (self.start, self.end) = (0, 0);
        self.raw.clear();
        match self.charset {
            _ if is_at_start => self.charset = Charset::Undecided,
            Charset::Undecided => self.charset = Charset::Bytes,
            _ => {}
        }
    }

    /// Skips a byte-order mark. After that of UTF-16, all further bytes are converted to UTF-8.
    pub fn skip_mark(&mut self) -> io::Result<()> {
        let found = MARKS.into_iter().find(|(mark, _)| self.unread().starts_with(mark));
        let (mark, charset): (&[u8], Charset) = found.unwrap_or((b"", Charset::Bytes));
        (self.start, self.charset) = (mark.len(), charset);
        if charset == Charset::Bytes {
            Ok(())
        } else {
            self.convert_last(self.unread().len(), false).map(drop)
        }
    }

    /// Replaces the last `count` bytes, which are UTF-16, by UTF-8. Returns the number of bytes that they became.
    fn convert_last(&mut self, count: usize, is_last: bool) -> io::Result<usize> {
        self.end -= count;
        self.raw.extend_from_slice(&self.buffer[self.end..][..count]);
        let text: String = self.charset.convert(&mut self.raw, is_last);
        self.append(2 * text.len(), |space| io::Read::read(&mut text.as_bytes(), space))
    }

    /// Calls `read` with about `size` bytes of free space, and keeps what it reads. Returns 0 at the end of the input.
    pub fn extend(
        &mut self,
        size: usize,
        read: impl FnOnce(&mut [u8]) -> io::Result<usize>,
    ) -> io::Result<usize> {
        let count: usize = self.append(size, read)?;
        match self.charset {
            Charset::Undecided | Charset::Bytes => Ok(count),
            Charset::Utf16Little | Charset::Utf16Big => Ok(self.convert_last(count, count == 0)?.max(count)),
        }
    }

    fn append(
        &mut self,
        size: usize,
        read: impl FnOnce(&mut [u8]) -> io::Result<usize>,
    ) -> io::Result<usize> {
        if self.start > 0 {
            self.count_line_feeds();
            self.line_feeds.iter_mut().for_each(|(_, from)| *from = 0);
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            if self.charset == Charset::Undecided {
                self.charset = Charset::Bytes;
            }
        }
        if self.buffer.len() < self.end + size / 2 {
            let more: usize = self.end + size - self.buffer.len();
            headroom::reserve(&mut self.buffer, more, "input").map_err(|_| io::ErrorKind::OutOfMemory)?;
            self.buffer.resize(self.end + size, 0);
        }
        let end: usize = self.buffer.len().min(self.end + size);
        let space: &mut [u8] = &mut self.buffer[self.end..end];
        let count: usize = read(space)?.min(space.len());
        self.end += count;
        Ok(count)
    }
}
