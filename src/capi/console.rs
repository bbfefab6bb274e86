//! A console made of C callbacks, or of the process's standard streams.

use std::ffi::{c_char, c_int, c_void};
use std::io::{self, Read, Write};

use crate::host::console::Host;

const BUFFER: usize = 8 << 10;

pub type WriteCallback = unsafe extern "C" fn(*mut c_void, *const c_char, usize) -> c_int;
pub type ReadCallback = unsafe extern "C" fn(*mut c_void, *mut c_char, usize) -> isize;

unsafe extern "C" {
    fn fflush(stream: *mut c_void) -> c_int;
}

#[derive(Default)]
pub struct Console {
    pub write: Option<WriteCallback>,
    pub read: Option<ReadCallback>,
    /// The callbacks' pointer. Using it from the machine's thread is the C program's business.
    pub user: usize,
    pub reads_standard_input: bool,
    pub unwritten: Vec<u8>,
}

impl Console {
    fn send(&self, bytes: &[u8]) -> io::Result<()> {
        // SAFETY: the callback is the C program's own, and gets one slice. `fflush` accepts null.
        unsafe {
            match self.write {
                Some(write) if write(self.user as *mut c_void, bytes.as_ptr().cast(), bytes.len()) == 0 => {
                    Ok(())
                }
                Some(_) => Err(io::Error::other("the write callback failed")),
                None => {
                    // What C has printed so far comes first.
                    fflush(std::ptr::null_mut());
                    io::stdout().write_all(bytes).and_then(|()| io::stdout().flush())
                }
            }
        }
    }
}

impl Host for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.unwritten.extend_from_slice(bytes);
        if self.unwritten.len() < BUFFER { Ok(()) } else { self.flush() }
    }

    fn write_error(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.write.is_some() { self.send(bytes) } else { io::stderr().write_all(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        let sent: io::Result<()> =
            if self.unwritten.is_empty() { Ok(()) } else { self.send(&self.unwritten) };
        self.unwritten.clear();
        sent
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.read {
            // SAFETY: the callback is the C program's own, and gets one slice.
            Some(read) => unsafe { read(self.user as *mut c_void, buffer.as_mut_ptr().cast(), buffer.len()) }
                .try_into()
                .map_err(|_| io::Error::other("the read callback failed")),
            None if self.reads_standard_input => io::stdin().read(buffer),
            None => Ok(0),
        }
    }
}
