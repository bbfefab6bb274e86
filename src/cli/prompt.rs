//! The interactive prompt: reads lines, and answers with `ok` and the stack, or with an error.

use std::io;
use std::sync::Arc;

use crossterm::style::Stylize;
use qwc::{Error, ErrorKind, Interrupter, Machine, Prompt, Vocabulary};
use reedline::Signal;

use super::editor::{CONTINUED, Editor, READY};
use super::{keys, screen, signals};

/// The limit on how many stack items are shown after `ok`.
const CELLS: usize = 8;

pub struct Conversation {
    /// The line editor, or None if the terminal cannot support one.
    editor: Option<Editor>,
    /// True if a line has been read and has not failed, so `ok` is due before the next prompt.
    owes_ok: bool,
    /// The user pressed Ctrl-C at the prompt, which needs no message.
    was_cancelled: bool,
    /// The prompt is on the screen, and the terminal itself is editing the line while tasks run.
    has_prompted: bool,
}

impl Conversation {
    pub fn greet(machine: &Machine) -> Self {
        screen::end_line();
        screen::say(&format!(
            "qwc {}. Type help for help, bye to leave.\n{}\n",
            env!("CARGO_PKG_VERSION"),
            machine.introduction()
        ));

        Self {
            editor: signals::while_idle(|| Editor::new(true)),
            owes_ok: false,
            was_cancelled: false,
            has_prompted: false,
        }
    }

    fn end_answer(&mut self, machine: &Machine, continued: bool, base: i64) {
        if self.owes_ok && !continued {
            say_ok(machine, base);
        }
        screen::end_line();
    }

    fn read_line(
        &mut self,
        prompt: &'static str,
        vocabulary: &Arc<Vocabulary>,
        interrupter: &Interrupter,
    ) -> io::Result<Option<Vec<u8>>> {
        match self
            .editor
            .as_mut()
            .filter(|_| !self.has_prompted)
            .map(|editor| editor.read(prompt, Some(vocabulary.clone())))
        {
            Some(Ok(Signal::Success(line))) => return Ok(Some(line.into())),
            Some(Ok(Signal::CtrlD)) => return Ok(None),
            Some(Ok(_)) => return Err(io::ErrorKind::Interrupted.into()),
            Some(Err(_)) => self.editor = None,
            None => {}
        }
        if !std::mem::take(&mut self.has_prompted) {
            screen::say(prompt);
        }
        let line: io::Result<Option<Vec<u8>>> = read_plain_line(interrupter);
        screen::end_line();
        line
    }
}

fn read_plain_line(interrupter: &Interrupter) -> io::Result<Option<Vec<u8>>> {
    let mut line: Vec<u8> = Vec::new();
    let mut buffer: [u8; 4096] = [0; _];
    while line.pop_if(|byte| *byte == b'\n').is_none() {
        match keys::read_line(&mut buffer) {
            Ok(0) => return Ok(Some(line).filter(|line| !line.is_empty())),
            Ok(count) => line.extend_from_slice(&buffer[..count]),
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted && !interrupter.is_pending() => {}
            Err(cause) => return Err(cause),
        }
    }
    Ok(Some(line))
}

fn in_base(number: i64, base: i64) -> String {
    let (sign, magnitude): (&str, u64) = (if number < 0 { "-" } else { "" }, number.unsigned_abs());
    match base {
        16 => format!(" ${sign}{magnitude:X}"),
        2 => format!(" %{sign}{magnitude:b}"),
        10 => format!(" {number}"),
        _ => format!(" #{number}"),
    }
}

/// Formats the top items of a stack. Returns an empty string for an empty stack.
fn shown<T: Copy>(label: &str, stack: &[T], show: impl Fn(T) -> String) -> String {
    let hidden: usize = stack.len().saturating_sub(CELLS);
    let items: String = stack[hidden..].iter().copied().map(show).collect();
    match (stack.len(), hidden) {
        (0, _) => String::new(),
        (_, 0) => format!(" ({label}{items} )"),
        _ => format!(" ({label} {hidden} more ...{items} )"),
    }
}

fn say_ok(machine: &Machine, base: i64) {
    let cells: String = shown("", &machine.stack(), |cell| in_base(cell, base));
    let text = format!("ok{cells}{}", shown(" F:", &machine.floats(), |float| format!(" {float:?}")));
    let text: String = if screen::has_colour() { text.dim().to_string() } else { text };
    screen::say(&format!("{}{text}\n", if screen::needs_blank() { " " } else { "" }));
}

impl Prompt for Conversation {
    fn read(&mut self, machine: &mut Machine, continued: bool) -> io::Result<Option<Vec<u8>>> {
        let vocabulary: Arc<Vocabulary> = Arc::new(machine.vocabulary());
        if !self.has_prompted {
            self.end_answer(machine, continued, vocabulary.base());
        }
        let interrupter: Interrupter = machine.interrupter();
        let line: io::Result<Option<Vec<u8>>> = loop {
            let prompt: &str = if continued { CONTINUED } else { READY };
            let line: io::Result<Option<Vec<u8>>> = signals::while_idle(|| {
                let line: io::Result<Option<Vec<u8>>> = self.read_line(prompt, &vocabulary, &interrupter);
                // A Ctrl-C that came while nothing ran must not stop the next line.
                interrupter.withdraw();
                line
            });
            // If no construct is open, Ctrl-C only discards the line and prompts again, which keeps the
            // stack.
            if continued || !line.as_ref().is_err_and(|cause| cause.kind() == io::ErrorKind::Interrupted) {
                break line;
            }
        };
        self.owes_ok = matches!(line, Ok(Some(_)));
        self.was_cancelled = line.is_err();
        line
    }

    /// Shows the prompt, and polls for a line. The line editor would block the other tasks, so the terminal's
    /// own line editing is used while they run.
    fn is_ready(&mut self, machine: &mut Machine, continued: bool) -> bool {
        if !std::mem::replace(&mut self.has_prompted, true) {
            let base: i64 = machine.vocabulary().base();
            self.end_answer(machine, continued, base);
            screen::say(if continued { CONTINUED } else { READY });
        }
        keys::is_line_waiting().unwrap_or(true)
    }

    fn report(&mut self, error: &Error) {
        (self.owes_ok, self.has_prompted) = (false, false);
        if !(self.was_cancelled && error.kind() == ErrorKind::Interrupted) {
            screen::report_error(error);
        }
    }
}
