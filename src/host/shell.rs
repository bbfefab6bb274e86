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
    file_error("run", "the shell", &cause)
}

impl World {
    /// Hands the terminal over to a command, runs the command, and returns its exit status.
    fn run(
        &mut self,
        command: &mut Command,
        wait: fn(&Self, &mut Child) -> Result<ExitStatus>,
    ) -> Result<i64> {
        self.grants.require(Access::Shell)?;
        self.flush_quietly()?;
        self.directory.iter().for_each(|folder| _ = command.current_dir(folder));
        self.console.tell(|host| host.hand_over());
        let status: Result<i64> =
            command.spawn().map_err(failed).and_then(|mut child| wait(self, &mut child)).map(status_number);
        self.console.tell(|host| host.take_back(*status.as_ref().unwrap_or(&-1)));
        status.and_then(|status| self.interrupter.poll().map(|()| status))
    }

    fn wait_unless_interrupted(&self, child: &mut Child) -> Result<ExitStatus> {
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

    pub fn system(&mut self, line: &[u8]) -> Result<()> {
        self.shell_status = self.run(&mut shell(&os_string(line)), Self::wait_unless_interrupted)?;
        Ok(())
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
