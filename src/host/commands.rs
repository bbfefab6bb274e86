//! Commands whose input or output the program has as a file.

use std::process::{Child, Command, ExitStatus, Stdio};

use super::files::handles::Files;
use super::shell::not_run;
use super::world::{Piped, World};
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::platform::process;

impl World {
    /// Starts a command, and returns a handle that writes its input if `is_fed`, and otherwise reads its output.
    pub fn open_pipe(&mut self, mut command: Command, name: String, is_fed: bool) -> Result<i64> {
        Files::require_room(self.files.count())?;
        self.prepare(&mut command)?;
        if is_fed {
            command.stdin(Stdio::piped())
        } else {
            command.stdout(Stdio::piped())
        };
        let mut child: Child = command.spawn().map_err(|cause| not_run(&command, &cause))?;
        let file = process::take_pipe(&mut child).ok_or_else(|| Error::from_code(code::REFUSED))?;
        let handle: i64 = self.files.add(file, name, is_fed, self.interrupter.clone());
        self.pipes.insert(handle, Piped { child, is_fed });
        Ok(handle)
    }

    /// Closes a pipe, waits for its command, and returns the command's status.
    pub fn close_pipe(&mut self, handle: i64) -> Result<ExitStatus> {
        if !self.pipes.contains_key(&handle) {
            return Err(Error::bad_handle("pipe", handle));
        }
        self.flush_quietly()?;
        let closed: Result<()> = self.files.close(handle);
        let Piped { mut child, .. } =
            self.pipes.remove(&handle).ok_or_else(|| Error::bad_handle("pipe", handle))?;
        let status: ExitStatus =
            self.with_terminal_handed_over(|world| world.wait_unless_interrupted(&mut child))?;
        self.shell_status = process::status_number(status);
        closed.map(|()| status)
    }

    /// Closes the pipes that the program has left open, and waits for the commands that it was writing to.
    pub fn finish_commands(&mut self) -> Result<()> {
        let fed: Vec<i64> =
            self.pipes.iter().filter(|(_, it)| it.is_fed).map(|(&handle, _)| handle).collect();
        let closed: Result<()> = fed.into_iter().try_for_each(|handle| self.close_pipe(handle).map(drop));
        self.stop_commands();
        closed
    }

    /// Ends the commands of all open pipes.
    pub fn stop_commands(&mut self) {
        for (handle, Piped { mut child, .. }) in std::mem::take(&mut self.pipes) {
            process::end(&mut child);
            self.files.discard(handle);
        }
    }
}
