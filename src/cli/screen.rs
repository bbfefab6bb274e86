//! Output to a terminal. It is buffered so that a redrawn screen does not flicker. A background thread, the
//! painter, flushes it after a short delay so that a long computation does not hold it back.

use std::env;
use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, TryLockError};
use std::thread::{self, Thread};
use std::time::Duration;

use crossterm::style::Stylize;

use super::output::{Buffer, Stream};
use super::signals;

const DELAY: Duration = Duration::from_millis(15);

static UNSHOWN: Mutex<Buffer> = Mutex::new(Buffer::new(16 << 10));
/// The last byte written.
static LAST: AtomicU8 = AtomicU8::new(b'\n');
static PAINTER: OnceLock<Option<Thread>> = OnceLock::new();

/// Locks the buffer. The painter holds the lock for as long as the terminal is blocked, so this polls, and
/// gives up if a stop is requested.
fn unshown() -> io::Result<MutexGuard<'static, Buffer>> {
    loop {
        match UNSHOWN.try_lock() {
            Ok(buffer) => return Ok(buffer),
            Err(TryLockError::Poisoned(poisoned)) => return Ok(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) if signals::is_stop_requested() => {
                return Err(io::ErrorKind::Interrupted.into());
            }
            Err(TryLockError::WouldBlock) => thread::sleep(DELAY / 100),
        }
    }
}

fn start_painter() -> Option<Thread> {
    let paint = || loop {
        thread::park();
        thread::sleep(DELAY);
        // If the terminal is broken, the machine's next flush reports the error.
        let _ = flush();
    };
    Some(thread::Builder::new().spawn::<_, ()>(paint).ok()?.thread().clone())
}

pub fn write(bytes: &[u8]) -> io::Result<()> {
    let mut unshown: MutexGuard<Buffer> = unshown()?;
    let was_empty: bool = unshown.is_empty();
    bytes.last().into_iter().for_each(|&last| LAST.store(last, Relaxed));
    unshown.write(bytes)?;
    match PAINTER.get_or_init(start_painter) {
        Some(painter) if was_empty => painter.unpark(),
        Some(_) => {}
        None => unshown.flush()?,
    }
    Ok(())
}

pub fn flush() -> io::Result<()> {
    unshown()?.flush()
}

/// Returns true if the output does not end in white space, so that more text needs a blank first.
pub fn needs_blank() -> bool {
    !LAST.load(Relaxed).is_ascii_whitespace()
}

/// Writes qwc's own text, such as the prompt: to the terminal, or to standard error if output is redirected.
pub fn say(text: &str) {
    // If the terminal has gone, there is nowhere to report the error, and the next read ends the prompt.
    let _ = match io::stdout().is_terminal() {
        true => write(text.as_bytes()).and_then(|()| flush()),
        false => Stream::Error.write_all(text.as_bytes()),
    };
}

/// Notes that the terminal has echoed the end of a line.
pub fn line_has_ended() {
    LAST.store(b'\n', Relaxed);
}

/// Ends a line that the program left unfinished.
pub fn end_line() {
    if LAST.load(Relaxed) != b'\n' {
        say("\n");
    }
}

pub fn is_dumb() -> bool {
    env::var_os("TERM").is_some_and(|term| term == "dumb")
}

pub fn has_colour() -> bool {
    io::stderr().is_terminal() && !is_dumb() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Shows a machine's error. After Ctrl-C the terminal has echoed `^C`, so that line must be ended first.
pub fn report_error(error: &qwc::Error) {
    if error.kind() == qwc::ErrorKind::Interrupted && io::stdin().is_terminal() {
        LAST.store(b'C', Relaxed);
    }
    let size: Option<(u16, u16)> =
        io::stderr().is_terminal().then(crossterm::terminal::size).and_then(Result::ok);
    report(&match size {
        Some((columns @ 1.., _)) => format!("{error:0$}", usize::from(columns)),
        _ => error.to_string(),
    });
}

/// Ends any unfinished line, so that the next write to standard error starts on a new line.
pub fn begin_report() {
    if io::stderr().is_terminal() {
        end_line();
    }
}

/// Shows a message on a line of its own, and highlights its label.
pub fn report(text: &str) {
    let label: String = if has_colour() { "error:".red().bold().to_string() } else { "error:".into() };
    report_plainly(&text.replacen("error:", &label, 1));
}

pub fn report_plainly(text: &str) {
    begin_report();
    // If this write fails, there is nowhere left to report it.
    let _ = Stream::Error.write_all((text.to_owned() + "\n").as_bytes());
}
