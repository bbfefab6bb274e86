//! Running other programs.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use super::files::failure::file_error;
use super::grants::Access;
use super::world::World;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::platform::names::os_string;
use crate::platform::process::{self, shell, status_number};
use crate::platform::time::POLL_INTERVAL;

/// The statuses with which a shell says that it could not run a command.
const NOT_RUNNABLE: i64 = 126;
pub(super) const NOT_FOUND: i64 = 127;

/// Returns the arguments that make the editor `command` open `file`, at `line` if the editor can.
fn editor_arguments(command: &str, file: &str, line: Option<usize>) -> String {
    let program: Option<&OsStr> =
        command.split_whitespace().next().and_then(|first| Path::new(first).file_stem());
    match (program.and_then(OsStr::to_str), line) {
        (Some("notepad"), _) | (_, None) => format!(" {file}"),
        (Some("code" | "codium"), Some(line)) => format!(" -g {file}:{line}"),
        (Some("subl" | "zed"), Some(line)) => format!(" {file}:{line}"),
        (_, Some(line)) => format!(" +{line} {file}"),
    }
}

fn failed(cause: io::Error) -> Error {
    file_error("wait for", "a command", &cause)
}

pub(super) fn not_run(command: &Command, cause: &io::Error) -> Error {
    let name = command.get_program().display();
    match cause.kind() {
        io::ErrorKind::NotFound => Error::new(code::NOT_FOUND, format!("command not found: {name}")),
        _ => file_error("run", name, cause),
    }
}

impl World {
    /// Checks that the program may start a command, and writes the output that must come before the command's.
    pub(super) fn prepare(&mut self, command: &mut Command) -> Result<()> {
        self.grants.require(Access::Shell)?;
        self.directory.iter().for_each(|folder| _ = command.current_dir(folder));
        self.flush_quietly()
    }

    pub(super) fn with_terminal_handed_over(
        &mut self,
        wait: impl FnOnce(&Self) -> Result<ExitStatus>,
    ) -> Result<ExitStatus> {
        self.console.tell(|host| host.hand_over());
        let status: Result<ExitStatus> = wait(self);
        self.console.tell(|host| host.take_back(status.as_ref().map_or(-1, |&status| status_number(status))));
        status.and_then(|status| self.interrupter.poll().map(|()| status))
    }

    /// Runs a command, and returns its exit status.
    fn run(
        &mut self,
        command: &mut Command,
        wait: fn(&Self, &mut Child) -> Result<ExitStatus>,
    ) -> Result<i64> {
        self.prepare(command)?;
        let run = |world: &Self| wait(world, &mut command.spawn().map_err(|cause| not_run(command, &cause))?);
        self.with_terminal_handed_over(run).map(status_number)
    }

    pub(super) fn wait_unless_interrupted(&self, child: &mut Child) -> Result<ExitStatus> {
        let mut nap: Duration = POLL_INTERVAL / 64;
        loop {
            self.interrupter.poll().inspect_err(|_| process::end(child))?;
            if let Some(status) = child.try_wait().map_err(failed)? {
                return Ok(status);
            }
            std::thread::sleep(nap);
            nap = (nap + nap / 4).min(POLL_INTERVAL);
        }
    }

    /// Runs a command, and returns its exit status, which `shell_status` returns too.
    pub fn run_command(&mut self, mut command: Command) -> Result<i64> {
        self.shell_status = self.run(&mut command, Self::wait_unless_interrupted)?;
        Ok(self.shell_status)
    }

    pub fn system(&mut self, line: &[u8]) -> Result<()> {
        self.run_command(shell(&os_string(line))).map(drop)
    }

    /// Returns the exit status of the last `system` command.
    pub fn shell_status(&self) -> i64 {
        self.shell_status
    }

    /// Opens a file in the user's editor. An interrupt never kills the editor, which may hold unsaved work.
    pub fn edit(&mut self, file: &[u8], line_number: Option<usize>) -> Result<()> {
        let (fallback, variable): (&str, &str) =
            if cfg!(windows) { ("notepad", "\"%QWC_FILE%\"") } else { ("vi", "\"$QWC_FILE\"") };
        let mut editors = ["VISUAL", "EDITOR"].into_iter().filter_map(std::env::var_os);
        let mut line: OsString = editors.find(|name| !name.is_empty()).unwrap_or(fallback.into());
        // The file's name is passed in an environment variable, so the shell never parses the name as a
        // command.
        line.push(editor_arguments(&line.to_string_lossy(), variable, line_number));
        match self
            .run(shell(&line).env("QWC_FILE", os_string(file)), |_, editor| editor.wait().map_err(failed))?
        {
            NOT_RUNNABLE | NOT_FOUND => {
                Err(Error::new(code::NOT_FOUND, "editor not found: set VISUAL or EDITOR"))
            }
            _ => Ok(()),
        }
    }
}
