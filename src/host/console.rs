//! The `Host` trait, through which the embedding program supplies the outside world.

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

/// A machine's console, clock and source files. The default methods write to the process's own streams,
/// supply no input, and use the system's clock and files.
///
/// A read that blocks should return [`io::ErrorKind::Interrupted`] periodically. The machine then checks for
/// an interrupt, and reads again. A write or a flush that gives up because of an interrupt should return the
/// same error. A panic in any method is caught and treated as an ordinary failure.
pub trait Host: Send {
    /// Receives the program's output, often a byte at a time.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        wait::write_all(io::stdout().lock(), bytes)
    }

    /// Receives warnings, traces, and whatever the program writes to `stderr`.
    fn write_error(&mut self, bytes: &[u8]) -> io::Result<()> {
        wait::write_all(io::stderr().lock(), bytes)
    }

    /// Receives a warning, a failed test or a stop in the debugger. The default passes its text to
    /// [`Host::write_error`].
    fn report(&mut self, diagnostic: &Diagnostic) -> io::Result<()> {
        let text: String = format!("{diagnostic:0$}\n", self.columns());
        self.write_error(text.as_bytes())
    }

    /// Called before the machine writes a message of its own, such as a warning, so that the host can start a
    /// new line for it.
    fn begin_message(&mut self) {}

    /// Called before the machine waits for anything, and when a run ends.
    fn flush(&mut self) -> io::Result<()> {
        wait::retry_while_blocked(&mut io::stdout(), Write::flush)
    }

    /// Reads input, and returns the number of bytes read, or 0 at the end of input. Return
    /// [`io::ErrorKind::WouldBlock`] if there is no input yet. That pauses a run under
    /// [`Machine::resume`](crate::Machine::resume), and is an error in any other run.
    fn read(&mut self, _buffer: &mut [u8]) -> io::Result<usize> {
        Ok(0)
    }

    /// Returns true if [`Host::read`] would return without blocking. The machine asks only while there are
    /// other tasks, because a blocking read would hold them up.
    fn has_input(&mut self) -> io::Result<bool> {
        Ok(true)
    }

    /// Reads input for `key`. On a terminal, this should neither echo nor wait for a whole line.
    fn read_keys(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.read(buffer)
    }

    /// Returns true if [`Host::read_keys`] would return without blocking.
    fn has_keys(&mut self) -> io::Result<bool> {
        Ok(true)
    }

    /// Supplies the text of a source file for `include`, `require` or
    /// [`Machine::run_file`](crate::Machine::run_file). A supplied file needs no grant, and takes precedence
    /// over a file on disk. A relative name is first tried in the folder of the including file.
    fn source(&mut self, _path: &Path) -> Option<Vec<u8>> {
        None
    }

    /// Returns the time since 1970, or `None` to use the system's clock.
    fn clock(&mut self) -> Option<Duration> {
        None
    }

    /// Sleeps, for `ms` or while all tasks are waiting. Each `duration` is short, so that the machine notices
    /// interrupts.
    fn sleep(&mut self, duration: Duration) {
        time::sleep(duration);
    }

    /// Called before the machine starts another program, which expects the terminal in its normal mode.
    fn hand_over(&mut self) {}

    /// Called when the other program has ended, with its exit status as `$?` reports it.
    fn take_back(&mut self, _status: i64) {}

    /// Called before the program loads C. From then on the process can crash, so the host may want to install a
    /// handler that calls [`Machine::report_crash`](crate::Machine::report_crash).
    fn begin_c(&mut self) {}

    /// Shows the debugger's prompt, and lets the user edit a line. Returns `None` if the host has no line editor, in
    /// which case the debugger uses [`Host::read`]. The inner `None` stands for the end of the input.
    fn edit_line(&mut self, _prompt: &'static str) -> Option<Option<Vec<u8>>> {
        None
    }

    /// Returns the console's width in columns, which `words` fills.
    fn columns(&self) -> usize {
        COLUMNS
    }

    /// Returns the console's height in rows, which `form` reports.
    fn rows(&self) -> usize {
        ROWS
    }
}

/// The default console, for a machine that was not given a host.
#[derive(Default)]
pub(crate) struct OutputOnly {
    /// True if there is output to flush. Most calls from the embedding program print nothing, and this spares
    /// them from locking the stream.
    has_written: bool,
}

impl Host for OutputOnly {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.has_written = true;
        wait::write_all(io::stdout().lock(), bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.has_written {
            wait::retry_while_blocked(&mut io::stdout(), Write::flush)?;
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

/// The most output that a `Capture` holds, so that uncollected output cannot fill the process's memory.
const CAPTURE_LIMIT: usize = 64 << 20;

impl Capture {
    /// Appends to the input that the program can read.
    pub fn feed(&self, input: impl AsRef<[u8]>) {
        self.streams().input.extend(input.as_ref());
    }

    /// Sets whether more input may still be fed. While the input is open, running out of it pauses the run
    /// instead of counting as the end of input.
    pub fn set_open(&self, is_open: bool) {
        self.streams().is_open = is_open;
    }

    /// Removes and returns all output so far, including warnings. Writes fail once 64 MiB is waiting.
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
