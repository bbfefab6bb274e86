//! Bytes that were read but not yet used.

use std::io;

use crate::base::headroom;

#[derive(Default)]
pub struct ReadAhead {
    buffer: Vec<u8>,
    start: usize,
    end: usize,
}

impl ReadAhead {
    pub fn with_capacity(bytes: usize) -> Self {
        Self { buffer: Vec::with_capacity(bytes), start: 0, end: 0 }
    }

    #[inline]
    pub fn unread(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    #[inline]
    pub fn consume(&mut self, count: usize) {
        self.start += count;
    }

    /// Calls `read` with about `size` bytes of free space, and keeps what it reads. Returns the number of
    /// bytes added.
    pub fn extend(
        &mut self,
        size: usize,
        read: impl FnOnce(&mut [u8]) -> io::Result<usize>,
    ) -> io::Result<usize> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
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
