//! A console made of C callbacks, or of the process's standard streams.

use std::ffi::{c_char, c_int, c_void};
use std::io::{self, Read, Write};
use std::time::Duration;

use crate::host::console::Host;
use crate::platform::time::POLL_INTERVAL;
use crate::platform::wait::{self, Direction};

const BUFFER: usize = 8 << 10;
const NO_INPUT_YET: isize = -2;

pub type WriteCallback = unsafe extern "C" fn(*mut c_void, *const c_char, usize) -> c_int;
pub type ReadCallback = unsafe extern "C" fn(*mut c_void, *mut c_char, usize) -> isize;
pub type ReadyCallback = unsafe extern "C" fn(*mut c_void) -> c_int;

unsafe extern "C" {
    fn fflush(stream: *mut c_void) -> c_int;
    #[cfg(not(windows))]
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdoutp")]
    static mut stdout: *mut c_void;
    #[cfg(windows)]
    fn __acrt_iob_func(number: u32) -> *mut c_void;
}

/// Flushes C's standard output alone. Flushing all streams would wait for any thread that is reading one.
fn flush_c_output() {
    // SAFETY: this is the C library's own standard output.
    unsafe {
        #[cfg(not(windows))]
        fflush(stdout);
        #[cfg(windows)]
        fflush(__acrt_iob_func(1));
    }
}

#[derive(Default)]
pub struct CConsole {
    pub write: Option<WriteCallback>,
    pub read: Option<ReadCallback>,
    pub ready: Option<ReadyCallback>,
    /// The `user` pointer for the callbacks. The C program must make it safe to use from the machine's
    /// thread.
    pub user: usize,
    pub reads_standard_input: bool,
    pub unwritten: Vec<u8>,
}

impl CConsole {
    fn send(&self, bytes: &[u8]) -> io::Result<()> {
        let Some(write) = self.write else {
            // What C has printed so far comes first.
            flush_c_output();
            wait::write_all(io::stdout().lock(), bytes)?;
            return wait::retry_while_blocked(&mut io::stdout(), Write::flush);
        };
        // SAFETY: the C program supplied the callback, and the pointer and length describe one slice.
        match unsafe { write(self.user as *mut c_void, bytes.as_ptr().cast(), bytes.len()) } {
            0 => Ok(()),
            _ => Err(io::Error::other("the write callback failed")),
        }
    }

    fn has_standard_input(&self, patience: Duration) -> bool {
        !self.reads_standard_input || wait::is_ready(&io::stdin(), Direction::Read, patience)
    }
}

impl Host for CConsole {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.unwritten.len() + bytes.len() >= BUFFER {
            return self.flush().and_then(|()| self.send(bytes));
        }
        self.unwritten.extend_from_slice(bytes);
        Ok(())
    }

    fn write_error(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.write.is_some() { self.send(bytes) } else { wait::write_all(io::stderr(), bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        let sent: io::Result<()> =
            if self.unwritten.is_empty() { Ok(()) } else { self.send(&self.unwritten) };
        self.unwritten.clear();
        sent
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.read {
            // SAFETY: the C program supplied the callback, and the pointer and length describe one slice.
            Some(read) => {
                match unsafe { read(self.user as *mut c_void, buffer.as_mut_ptr().cast(), buffer.len()) } {
                    NO_INPUT_YET => Err(io::ErrorKind::WouldBlock.into()),
                    count => count.try_into().map_err(|_| io::Error::other("the read callback failed")),
                }
            }
            None if !self.has_standard_input(POLL_INTERVAL) => Err(io::ErrorKind::Interrupted.into()),
            None if self.reads_standard_input => io::stdin().read(buffer),
            None => Ok(0),
        }
    }

    fn has_input(&mut self) -> io::Result<bool> {
        self.has_keys()
    }

    fn has_keys(&mut self) -> io::Result<bool> {
        // SAFETY: the callback is the C program's own.
        Ok(self.ready.map_or_else(
            || self.has_standard_input(Duration::ZERO),
            |ready| unsafe { ready(self.user as *mut c_void) } != 0,
        ))
    }
}
