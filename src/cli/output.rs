//! Standard output and standard error, without the standard library's buffers and endless retries.

#![allow(unsafe_code, reason = "it calls the system")]

use std::io;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::signals;

static HAS_PRINTED: AtomicBool = AtomicBool::new(false);

/// Returns true if anything has been written to standard output.
pub fn has_printed() -> bool {
    HAS_PRINTED.load(Relaxed)
}

#[derive(Clone, Copy)]
pub enum Stream {
    Output,
    Error,
}

impl Stream {
    /// Writes some of `bytes`, or none if a signal arrives. Waits if the stream was left in non-blocking
    /// mode.
    #[cfg(unix)]
    fn write(self, bytes: &[u8]) -> io::Result<usize> {
        let descriptor: i32 = match self {
            Self::Output => libc::STDOUT_FILENO,
            Self::Error => libc::STDERR_FILENO,
        };
        loop {
            // SAFETY: the pointer and length are those of one slice.
            if let Ok(count) =
                unsafe { libc::write(descriptor, bytes.as_ptr().cast(), bytes.len()) }.try_into()
            {
                return Ok(count);
            }
            let cause: io::Error = io::Error::last_os_error();
            if cause.kind() != io::ErrorKind::WouldBlock {
                return Err(cause);
            } else if !super::terminal::is_ready(descriptor, libc::POLLOUT, super::terminal::PATIENCE)? {
                return Err(io::ErrorKind::Interrupted.into());
            }
        }
    }

    #[cfg(not(unix))]
    fn write(self, bytes: &[u8]) -> io::Result<usize> {
        use std::io::Write;
        let send = |bytes: &[u8]| match self {
            Self::Output => io::stdout().write(bytes).and_then(|count| io::stdout().flush().map(|()| count)),
            Self::Error => io::stderr().write(bytes),
        };
        // The console takes only UTF-8.
        match send(bytes) {
            Err(cause) if cause.kind() == io::ErrorKind::InvalidData => {
                send("\u{FFFD}".as_bytes()).map(|_| 1)
            }
            sent => sent,
        }
    }

    /// Writes `bytes`, and leaves the unwritten rest in that slice. If a stop is requested while the stream
    /// is blocked, fails with the kind `Interrupted`.
    fn send(self, bytes: &mut &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            match self.write(bytes) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(count) => *bytes = &bytes[count..],
                Err(cause) if cause.kind() != io::ErrorKind::Interrupted => return Err(cause),
                Err(_) => {}
            }
            if !bytes.is_empty() && signals::is_stop_requested() {
                return Err(io::ErrorKind::Interrupted.into());
            }
        }
        Ok(())
    }

    pub fn write_all(self, mut bytes: &[u8]) -> io::Result<()> {
        self.send(&mut bytes)
    }
}

/// Standard output that has yet to be written.
pub struct Buffer {
    bytes: Vec<u8>,
    size: usize,
}

impl Buffer {
    pub const fn new(size: usize) -> Self {
        Self { bytes: Vec::new(), size }
    }

    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        match *bytes {
            [byte] if self.bytes.len() < self.bytes.capacity() => self.bytes.push(byte),
            _ => return self.write_string(bytes),
        }
        Ok(())
    }

    #[inline(never)]
    fn write_string(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.bytes.len() + bytes.len() > self.size {
            return self.write_in_parts(bytes);
        }
        self.bytes.reserve_exact(self.size.saturating_sub(self.bytes.len()));
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    #[cold]
    fn write_in_parts(&mut self, bytes: &[u8]) -> io::Result<()> {
        for (number, part) in bytes.chunks(self.size).enumerate() {
            if number > 0 && signals::is_stop_requested() {
                return Err(io::ErrorKind::Interrupted.into());
            }
            self.flush()?;
            self.bytes.extend_from_slice(part);
        }
        Ok(())
    }

    /// Writes the buffer. If an interrupt cuts the write short, the rest is kept for the next flush.
    pub fn flush(&mut self) -> io::Result<()> {
        let mut rest: &[u8] = &self.bytes;
        HAS_PRINTED.fetch_or(!rest.is_empty(), Relaxed);
        let sent: io::Result<()> = Stream::Output.send(&mut rest);
        let is_interrupted: bool =
            sent.as_ref().is_err_and(|cause| cause.kind() == io::ErrorKind::Interrupted);
        let kept: usize = if is_interrupted { rest.len() } else { 0 };
        self.bytes.drain(..self.bytes.len() - kept);
        sent
    }
}
