//! The process's own streams, as a machine's console.

use std::cell::OnceCell;
use std::io::{self, IsTerminal};
use std::time::Duration;

use qwc::Host;
use reedline::Signal;

use super::editor::Editor;
use super::output::{Buffer, Stream};
use super::terminal::PATIENCE;
use super::{crashes, keys, screen, signals, terminal};

const PIPE_BUFFER: usize = 64 << 10;

/// The columns and rows to assume when the output is not a terminal.
const PLAIN_SIZE: (u16, u16) = (80, 24);

pub struct Console {
    /// The buffer for standard output, or None if standard output is a terminal.
    pipe: Option<Buffer>,
    has_keyboard: bool,
    /// The debugger's line editor, which is made at the first stop. It is None if the terminal cannot have one.
    editor: OnceCell<Option<Editor>>,
}

impl Console {
    pub fn new() -> Self {
        // As a side effect, this query turns on the Windows console's support for escape sequences.
        #[cfg(windows)]
        let _ = io::stdout().is_terminal() && crossterm::ansi_support::supports_ansi();
        Self {
            pipe: (!io::stdout().is_terminal()).then(|| Buffer::new(PIPE_BUFFER)),
            has_keyboard: terminal::is_present(),
            editor: OnceCell::new(),
        }
    }

    fn size(&self) -> (u16, u16) {
        let size: Option<(u16, u16)> =
            self.pipe.is_none().then(crossterm::terminal::size).and_then(Result::ok);
        size.filter(|&(columns, _)| columns > 0).unwrap_or(PLAIN_SIZE)
    }
}

impl Host for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.pipe {
            Some(pipe) => pipe.write(bytes),
            None => screen::write(bytes),
        }
    }

    fn write_error(&mut self, bytes: &[u8]) -> io::Result<()> {
        Stream::Error.write_all(bytes)
    }

    fn begin_message(&mut self) {
        screen::begin_report();
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.pipe {
            Some(pipe) => pipe.flush(),
            None => screen::flush(),
        }
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.has_keyboard { keys::read_line(buffer) } else { terminal::read_input(buffer, PATIENCE) }
    }

    fn has_input(&mut self) -> io::Result<bool> {
        if self.has_keyboard { keys::is_line_waiting() } else { terminal::has_input(Duration::ZERO) }
    }

    fn read_keys(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.has_keyboard { keys::read(buffer) } else { self.read(buffer) }
    }

    fn has_keys(&mut self) -> io::Result<bool> {
        if self.has_keyboard { keys::are_waiting() } else { terminal::has_input(Duration::ZERO) }
    }

    fn hand_over(&mut self) {
        terminal::restore();
        signals::child_starts();
    }

    fn take_back(&mut self, status: i64) {
        signals::child_ended(status);
    }

    fn begin_c(&mut self) {
        crashes::install();
    }

    fn edit_line(&mut self, prompt: &'static str) -> Option<Option<Vec<u8>>> {
        self.editor
            .get_or_init(|| self.has_keyboard.then(|| signals::while_idle(|| Editor::new(false))).flatten());
        let editor: &mut Editor = self.editor.get_mut()?.as_mut()?;
        screen::end_line();
        Some(match signals::while_idle(|| editor.read(prompt, None)).ok()? {
            Signal::Success(line) => Some(line.into()),
            Signal::CtrlD => None,
            _ => Some(b"quit".into()),
        })
    }

    fn columns(&self) -> usize {
        self.size().0.into()
    }

    fn rows(&self) -> usize {
        self.size().1.into()
    }
}
