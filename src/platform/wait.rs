//! Waits for a file descriptor in short intervals, so that the caller can check for an interrupt.

#![allow(unsafe_code, reason = "it calls the system")]

use std::io::{self, Write};
use std::time::Duration;

use super::time::POLL_INTERVAL;

#[cfg(unix)]
pub use std::os::fd::AsRawFd as Descriptor;
#[cfg(windows)]
pub use std::os::windows::io::AsRawHandle as Descriptor;

#[cfg(not(any(unix, windows)))]
pub use std::any::Any as Descriptor;

#[derive(Clone, Copy)]
pub enum Direction {
    Read,
    Write,
}

/// Waits up to `patience`, and returns true if a read or a small write would not block. An operation that
/// would fail at once counts as ready.
#[cfg(unix)]
pub fn is_ready(stream: &impl Descriptor, direction: Direction, patience: Duration) -> bool {
    let events: i16 = match direction {
        Direction::Read => libc::POLLIN,
        Direction::Write => libc::POLLOUT,
    };
    let mut wanted: libc::pollfd = libc::pollfd { fd: stream.as_raw_fd(), events, revents: 0 };
    // SAFETY: the pointer is to one `pollfd`.
    unsafe { libc::poll(&mut wanted, 1, patience.as_millis() as i32) > 0 }
}

/// Waits up to `patience`, and returns true if the stream is ready. Windows can test only a read from a pipe.
/// Anything else counts as ready, and the read or write itself may block.
#[cfg(windows)]
pub fn is_ready(stream: &impl Descriptor, direction: Direction, patience: Duration) -> bool {
    use std::ptr::null_mut;
    use std::time::Instant;

    use windows_sys::Win32::System::Pipes::PeekNamedPipe;

    if matches!(direction, Direction::Write) {
        return true;
    }
    let deadline: Instant = Instant::now() + patience;
    loop {
        let mut waiting: u32 = 0;
        // SAFETY: the call only fills in `waiting`. It fails if the handle is not a pipe or the pipe has
        // closed.
        let is_open_pipe: bool = unsafe {
            PeekNamedPipe(stream.as_raw_handle(), null_mut(), 0, null_mut(), &mut waiting, null_mut())
        } != 0;
        if !is_open_pipe || waiting > 0 || Instant::now() >= deadline {
            return !is_open_pipe || waiting > 0;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

#[cfg(not(any(unix, windows)))]
pub fn is_ready(_stream: &impl Descriptor, _direction: Direction, _patience: Duration) -> bool {
    true
}

/// Retries `attempt` for as long as it would block or is interrupted. A write can return `WouldBlock` if
/// another program left the stream in non-blocking mode.
pub fn retry_while_blocked<S: Descriptor, T>(
    stream: &mut S,
    attempt: impl Fn(&mut S) -> io::Result<T>,
) -> io::Result<T> {
    loop {
        match attempt(stream) {
            Err(cause) if matches!(cause.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted) => {
                is_ready(stream, Direction::Write, POLL_INTERVAL);
            }
            result => return result,
        }
    }
}

pub fn write_all(mut stream: impl Write + Descriptor, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match retry_while_blocked(&mut stream, |stream| stream.write(bytes))? {
            0 => return Err(io::ErrorKind::WriteZero.into()),
            count => bytes = &bytes[count..],
        }
    }
    Ok(())
}
