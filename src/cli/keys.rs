//! Reads the keyboard as bytes.
//!
//! The line editor reads ahead into crossterm's event queue. Those events are turned back into bytes, so that
//! no key is lost between the prompt and a program. On Windows, all keys arrive as events.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::terminal::PATIENCE;
use super::{screen, terminal};

const CTRL_D: u8 = 4;
const ESCAPE: u8 = 27;
/// The shortest timeout for polling. With a timeout of zero, crossterm does not even look at what it has
/// read.
const MOMENT: Duration = Duration::from_millis(1);

static HAS_EVENTS: AtomicBool = AtomicBool::new(!cfg!(unix));
static HAS_PARTIAL_CHAR: AtomicBool = AtomicBool::new(false);
static TYPED: Mutex<VecDeque<u8>> = Mutex::new(VecDeque::new());

fn typed() -> MutexGuard<'static, VecDeque<u8>> {
    TYPED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits up to `patience` for a key, and returns true if there is one. Takes at most one key, because later
/// keys may be meant for the prompt.
fn wait(patience: Duration) -> io::Result<bool> {
    terminal::read_keys()?;
    while typed().is_empty() && HAS_EVENTS.load(Relaxed) {
        // Input that yields no event is part of a character, whose remaining bytes must also go through
        // crossterm.
        let had_input: bool = terminal::has_input(Duration::ZERO)?;
        if !take_event(if had_input || HAS_PARTIAL_CHAR.load(Relaxed) { patience } else { Duration::ZERO })? {
            if had_input || HAS_PARTIAL_CHAR.load(Relaxed) {
                HAS_PARTIAL_CHAR.store(true, Relaxed);
                return Ok(false);
            }
            HAS_EVENTS.store(false, Relaxed);
        }
    }
    if cfg!(unix) && typed().is_empty() && terminal::has_input(patience)? {
        let mut key: [u8; 16] = [0; _];
        let mut length: usize = terminal::read_input(&mut key[..1], Duration::ZERO)?;
        if (key[0] == ESCAPE || !key[0].is_ascii()) && terminal::has_input(Duration::ZERO)? {
            length += terminal::read_input(&mut key[1..], Duration::ZERO)?;
        }
        // A terminal that has hung up always reports input, but reading it returns no bytes.
        typed().extend(&key[..length]);
        return Ok(true);
    }
    Ok(!typed().is_empty())
}

/// Notes that the line editor has run, and so may have read ahead into crossterm's queue.
pub fn expect_events() {
    HAS_EVENTS.store(true, Relaxed);
    HAS_PARTIAL_CHAR.store(false, Relaxed);
}

/// Lets the editor take all the keys that have arrived before it next redraws the line.
///
/// The editor looks only at crossterm's queue. Asking the terminal for the cursor position fills that queue.
pub fn gather_burst() {
    if cfg!(unix) && event::poll(MOMENT).unwrap_or(false) {
        let _ = crossterm::cursor::position();
    }
}

fn take_event(patience: Duration) -> io::Result<bool> {
    // The timeout can expire before crossterm has looked at its input, so poll a second time.
    if !terminal::without_waiting(|| Ok(event::poll(patience.max(MOMENT))? || event::poll(MOMENT)?))? {
        return Ok(false);
    }
    HAS_PARTIAL_CHAR.store(false, Relaxed);
    match event::read()? {
        Event::Key(key) if key.kind != KeyEventKind::Release => typed().extend(bytes_of(key)),
        Event::Paste(text) => typed().extend(text.bytes()),
        _ => {}
    }
    Ok(true)
}

pub fn are_waiting() -> io::Result<bool> {
    wait(Duration::ZERO)
}

pub fn read(buffer: &mut [u8]) -> io::Result<usize> {
    if wait(PATIENCE)? { typed().read(buffer) } else { Err(io::ErrorKind::Interrupted.into()) }
}

/// Takes at most one line of what the editor has read ahead, and returns the terminal to its own line editing
/// and echo.
fn expect_line() -> io::Result<()> {
    // What follows the line may be meant for the prompt, so it stays where the editor will find it.
    let has_line = || typed().iter().any(|byte| matches!(byte, b'\r' | b'\n'));
    while cfg!(unix) && HAS_EVENTS.load(Relaxed) && !has_line() {
        terminal::read_keys()?;
        HAS_EVENTS.store(take_event(Duration::ZERO)?, Relaxed);
    }
    terminal::restore();
    Ok(())
}

/// Returns true if `read_line` would return at once.
pub fn is_line_waiting() -> io::Result<bool> {
    expect_line()?;
    Ok(!typed().is_empty() || terminal::has_input(Duration::ZERO)?)
}

/// Reads at most one line.
pub fn read_line(buffer: &mut [u8]) -> io::Result<usize> {
    expect_line()?;
    let count: usize = match typed().pop_front() {
        None => terminal::read_input(buffer, PATIENCE)?,
        // A Ctrl-D that was typed before the mode changed arrives as 0.
        Some(0 | CTRL_D) => 0,
        Some(b'\r') => (&b"\n"[..]).read(buffer)?,
        Some(byte) => (&[byte][..]).read(buffer)?,
    };
    if buffer[..count].ends_with(b"\n") {
        screen::line_has_ended();
    }
    Ok(count)
}

/// Returns the bytes that an xterm sends for a key.
fn bytes_of(key: KeyEvent) -> Vec<u8> {
    let [shift, alt, control] =
        [KeyModifiers::SHIFT, KeyModifiers::ALT, KeyModifiers::CONTROL].map(|it| key.modifiers.contains(it));
    let modifiers: u8 = 1 + u8::from(shift) + 2 * u8::from(alt) + 4 * u8::from(control);
    let lettered = |lead: char, letter: char| match modifiers {
        1 => format!("\x1b{lead}{letter}"),
        _ => format!("\x1b[1;{modifiers}{letter}"),
    };
    let numbered = |number: u8| match modifiers {
        1 => format!("\x1b[{number}~"),
        _ => format!("\x1b[{number};{modifiers}~"),
    };
    let plain = |character: char| format!("{}{character}", if alt { "\x1b" } else { "" });
    let text: String = match key.code {
        KeyCode::Char(digit @ '4'..='7') if control => plain((digit as u8 - b'4' + 0x1C).into()),
        KeyCode::Char(letter) if control && letter.is_ascii() => plain((letter as u8 & 0x1F).into()),
        KeyCode::Char(character) => plain(character),
        KeyCode::Enter => plain('\r'),
        KeyCode::Tab => plain('\t'),
        KeyCode::Backspace => plain('\x7f'),
        KeyCode::Esc => plain('\x1b'),
        KeyCode::BackTab => "\x1b[Z".into(),
        KeyCode::Up => lettered('[', 'A'),
        KeyCode::Down => lettered('[', 'B'),
        KeyCode::Right => lettered('[', 'C'),
        KeyCode::Left => lettered('[', 'D'),
        KeyCode::End => lettered('[', 'F'),
        KeyCode::Home => lettered('[', 'H'),
        KeyCode::Insert => numbered(2),
        KeyCode::Delete => numbered(3),
        KeyCode::PageUp => numbered(5),
        KeyCode::PageDown => numbered(6),
        KeyCode::F(number @ 1..=4) => lettered('O', (b'O' + number).into()),
        KeyCode::F(number @ 5..=12) => numbered([15, 17, 18, 19, 20, 21, 23, 24][usize::from(number) - 5]),
        _ => String::new(),
    };
    text.into()
}
