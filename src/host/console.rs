//! The outside world, as the embedding program supplies it.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::base::headroom;
use crate::diagnostic::report::Diagnostic;
use crate::platform::{time, wait};
use std::path::Path;
use std::time::Duration;

pub(super) const COLUMNS: usize = 80;
pub(super) const ROWS: usize = 24;

/// A machine's console, clock and source files. The defaults write to the process's own streams, have no input,
/// and use the system's clock and files.
///
/// A read that waits should return [`io::ErrorKind::Interrupted`] now and then:
/// the machine then looks for an interrupt, and reads again. A write or a flush that gives up
/// because of an interrupt returns that too. A panic in any method is a failure like another.
pub trait Host: Send {
    /// Takes the program's output, often a byte at a time.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        wait::write_all(io::stdout().lock(), bytes)
    }

    /// Takes warnings, traces, and what the program writes to `stderr`.
    fn write_error(&mut self, bytes: &[u8]) -> io::Result<()> {
        wait::write_all(io::stderr().lock(), bytes)
    }

    /// Takes a warning, a failed test or a stop in the debugger. The default gives its text to [`Host::write_error`].
    fn report(&mut self, diagnostic: &Diagnostic) -> io::Result<()> {
        let text: String = format!("{diagnostic:0$}\n", self.columns());
        self.write_error(text.as_bytes())
    }

    /// Called before the machine writes a message of its own, such as a warning, which should start a line.
    fn begin_message(&mut self) {}

    /// Called before the machine waits for anything, and when a run ends.
    fn flush(&mut self) -> io::Result<()> {
        wait::patiently(&mut io::stdout(), Write::flush)
    }

    /// Reads input, giving 0 at its end. [`io::ErrorKind::WouldBlock`] says that there is none yet:
    /// that pauses a run under [`Machine::resume`](crate::Machine::resume), and is an error in any other.
    fn read(&mut self, _buffer: &mut [u8]) -> io::Result<usize> {
        Ok(0)
    }

    /// Whether [`Host::read`] would return at once. It is asked only while there are other tasks, which a read that blocks holds up.
    fn has_input(&mut self) -> io::Result<bool> {
        Ok(true)
    }

    /// Reads input for `key`, which on a terminal neither echoes nor waits for a whole line.
    fn read_keys(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.read(buffer)
    }

    /// Whether [`Host::read_keys`] would return at once.
    fn has_keys(&mut self) -> io::Result<bool> {
        Ok(true)
    }

    /// Supplies the text of a source file for `include`, `require` or [`Machine::run_file`](crate::Machine::run_file).
    /// A supplied file needs no grant, and hides a file on disk. A relative name is tried beside the including file first.
    fn source(&mut self, _path: &Path) -> Option<Vec<u8>> {
        None
    }

    /// The time since 1970, or `None` to have the system's clock used.
    fn clock(&mut self) -> Option<Duration> {
        None
    }

    /// Lets some time pass, for `ms` or while all tasks wait. The time is short, so that interrupts are noticed.
    fn sleep(&mut self, duration: Duration) {
        time::sleep(duration);
    }

    /// Called before another program is started, which expects a normal terminal.
    fn hand_over(&mut self) {}

    /// Called when that program has ended, with its status as `$?` gives it.
    fn take_back(&mut self, _status: i64) {}

    /// The width that `words` fills.
    fn columns(&self) -> usize {
        COLUMNS
    }

    /// The height that `form` gives.
    fn rows(&self) -> usize {
        ROWS
    }
}

/// The console of a machine that was given none.
#[derive(Default)]
pub(crate) struct OutputOnly {
    /// Most calls from the embedding program print nothing, and need not take the stream's lock.
    has_written: bool,
}

impl Host for OutputOnly {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.has_written = true;
        wait::write_all(io::stdout().lock(), bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.has_written {
            wait::patiently(&mut io::stdout(), Write::flush)?;
        }
        self.has_written = false;
        Ok(())
    }
}

/// A console in memory. Give one clone to the machine and keep another.
#[derive(Clone, Debug, Default)]
pub struct Capture(Arc<Mutex<Streams>>);

#[derive(Debug, Default)]
struct Streams {
    input: VecDeque<u8>,
    is_open: bool,
    output: Vec<u8>,
}

/// Output that nobody takes must not fill the process's memory.
const CAPTURE_LIMIT: usize = 64 << 20;

impl Capture {
    /// Adds to what the program can read.
    pub fn feed(&self, input: impl AsRef<[u8]>) {
        self.streams().input.extend(input.as_ref());
    }

    /// Says whether more may yet be fed. While it may, running out of input is a reason to pause, and not its end.
    pub fn set_open(&self, is_open: bool) {
        self.streams().is_open = is_open;
    }

    /// Takes all that was written so far, warnings included. Past 64 MiB untaken, writes fail.
    pub fn take(&self) -> Vec<u8> {
        std::mem::take(&mut self.streams().output)
    }

    fn streams(&self) -> MutexGuard<'_, Streams> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Host for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let output: &mut Vec<u8> = &mut self.streams().output;
        if output.len() + bytes.len() > CAPTURE_LIMIT {
            return Err(io::Error::other("captured output is limited to 64 MiB"));
        }
        headroom::reserve(output, bytes.len(), "captured output").map_err(|_| io::ErrorKind::OutOfMemory)?;
        output.write_all(bytes)
    }

    fn write_error(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.has_keys()? {
            self.streams().input.read(buffer)
        } else {
            Err(io::ErrorKind::WouldBlock.into())
        }
    }

    fn has_keys(&mut self) -> io::Result<bool> {
        let streams: MutexGuard<Streams> = self.streams();
        Ok(!streams.is_open || !streams.input.is_empty())
    }
}
