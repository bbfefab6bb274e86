//! Running other programs.

use std::ffi::{OsStr, OsString};
use std::io;
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use super::clock::NAP;
use super::{Access, World, file_error, os_string};
use crate::error::{Error, Result, code};

#[cfg(not(windows))]
fn shell(line: &OsStr) -> Command {
    let mut command: Command = Command::new("/bin/sh");
    command.arg("-c").arg(line);
    command
}

#[cfg(windows)]
fn shell(line: &OsStr) -> Command {
    let mut command: Command = Command::new("cmd");
    std::os::windows::process::CommandExt::raw_arg(command.arg("/C"), line);
    command
}

/// As shells report it: a signal counts as 128 and its number.
fn status_number(status: ExitStatus) -> i64 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + i64::from(signal);
    }
    status.code().unwrap_or(-1).into()
}

fn failed(cause: io::Error) -> Error {
    file_error("run", "the shell", &cause)
}

impl World {
    fn start(&mut self, command: &mut Command) -> Result<Child> {
        self.require(Access::Shell)?;
        self.flush()?;
        self.console.hand_over();
        command.spawn().map_err(failed)
    }

    pub fn system(&mut self, line: &[u8]) -> Result<()> {
        let mut child: Child = self.start(&mut shell(&os_string(line)))?;
        let mut nap: Duration = NAP / 64;
        loop {
            if let Err(interrupt) = self.interrupter.poll() {
                let _ = child.kill().and_then(|()| child.wait());
                return Err(interrupt);
            }
            if let Some(status) = child.try_wait().map_err(failed)? {
                self.shell_status = status_number(status);
                return Ok(());
            }
            std::thread::sleep(nap);
            nap = (nap + nap / 4).min(NAP);
        }
    }

    /// Opens a file in the user's editor, which is never killed, since it may hold unsaved work.
    pub fn edit(&mut self, file: &[u8]) -> Result<()> {
        let (fallback, argument): (&str, &str) =
            if cfg!(windows) { ("notepad", " \"%QWC_FILE%\"") } else { ("vi", " \"$QWC_FILE\"") };
        let mut editors = ["VISUAL", "EDITOR"].into_iter().filter_map(std::env::var_os);
        let mut line: OsString = editors.find(|name| !name.is_empty()).unwrap_or(fallback.into());
        // The name travels in a variable, so the shell never reads it as a command.
        line.push(argument);
        let mut editor: Child = self.start(shell(&line).env("QWC_FILE", os_string(file)))?;
        match status_number(editor.wait().map_err(failed)?) {
            126 | 127 => Err(Error::new(code::NOT_FOUND, "editor not found: set VISUAL or EDITOR")),
            _ => Ok(()),
        }
    }
}
