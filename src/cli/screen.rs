//! Output to a terminal. It is gathered so that a picture does not flicker,
//! and shown after a moment so that a long computation does not hold it back.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, Thread};
use std::time::Duration;

use crossterm::style::Stylize;

const DELAY: Duration = Duration::from_millis(15);
const BUFFER: usize = 16 << 10;

struct Screen {
    unshown: Vec<u8>,
    /// The last byte written.
    last: u8,
}

static SCREEN: Mutex<Screen> = Mutex::new(Screen { unshown: Vec::new(), last: b'\n' });
static PAINTER: OnceLock<Option<Thread>> = OnceLock::new();

fn screen() -> MutexGuard<'static, Screen> {
    SCREEN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn start_painter() -> Option<Thread> {
    let paint = || loop {
        thread::park();
        thread::sleep(DELAY);
        // The machine's own next flush reports a broken terminal.
        let _ = flush();
    };
    Some(thread::Builder::new().spawn::<_, ()>(paint).ok()?.thread().clone())
}

pub fn write(bytes: &[u8]) -> io::Result<()> {
    let mut screen: MutexGuard<Screen> = screen();
    screen.last = bytes.last().copied().unwrap_or(screen.last);
    screen.unshown.extend_from_slice(bytes);
    match PAINTER.get_or_init(start_painter) {
        Some(painter) if screen.unshown.len() < BUFFER => {
            if screen.unshown.len() == bytes.len() {
                painter.unpark();
            }
            Ok(())
        }
        _ => screen.show(),
    }
}

pub fn flush() -> io::Result<()> {
    screen().show()
}

impl Screen {
    fn show(&mut self) -> io::Result<()> {
        let shown: io::Result<()> = io::stdout().write_all(&self.unshown).and_then(|()| io::stdout().flush());
        self.unshown.clear();
        shown
    }
}

/// Whether the next text would run into the last.
pub fn needs_blank() -> bool {
    !screen().last.is_ascii_whitespace()
}

/// Says something of qwc's own: on the screen, or on standard error if the output goes elsewhere.
pub fn say(text: &str) {
    // With no terminal left to complain to, the next read ends the prompt.
    let _ = match io::stdout().is_terminal() {
        true => write(text.as_bytes()).and_then(|()| flush()),
        false => io::stderr().write_all(text.as_bytes()),
    };
}

/// Notes that the terminal has echoed the end of a line.
pub fn line_has_ended() {
    screen().last = b'\n';
}

/// Ends a line that the program left unfinished.
pub fn end_line() {
    if screen().last != b'\n' {
        say("\n");
    }
}

pub fn is_dumb() -> bool {
    env::var_os("TERM").is_some_and(|term| term == "dumb")
}

pub fn has_colour() -> bool {
    io::stderr().is_terminal() && !is_dumb() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Shows a machine's error. After Ctrl-C the terminal has echoed `^C`.
pub fn report_error(error: &qwc::Error) {
    if error.kind() == qwc::ErrorKind::Interrupted && io::stdin().is_terminal() {
        screen().last = b'C';
    }
    report(&error.to_string());
}

/// Shows a message, on a line of its own.
pub fn report(text: &str) {
    if io::stderr().is_terminal() {
        end_line();
    }
    let label: String = if has_colour() { "error:".red().bold().to_string() } else { "error:".into() };
    // There is nowhere to report a failure to report.
    let _ = writeln!(io::stderr(), "{}", text.replacen("error:", &label, 1));
}
