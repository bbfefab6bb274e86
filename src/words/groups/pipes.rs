//! The words that read a shell command's output, or write its input.

use std::process::Command;

use super::files::{READ, WRITE};
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::text::abridged;
use crate::platform::names::os_string;
use crate::platform::process::{shell, wait_status};
use crate::words::operands::{copy_out, with_ior};
use crate::words::system::{System, table};

table! {
    "open-pipe" "addr u fam -- fileid ior"
        "Start a shell command. With `r/o` the file gives the command's output, and with `w/o` it takes the \
         command's input."
        |s| with_ior(s, |s, operands| open(s, operands, |line| shell(&os_string(line))));
    "close-pipe" "fileid -- status ior"
        "Close a pipe, and wait for its command. The status is 256 times the command's exit status, or the \
         number of the signal that ended the command."
        |s| with_ior(s, |s, [pipe]| s.world.close_pipe(pipe).map(|status| [wait_status(status)]));
}

/// Starts the command that `command` makes from a string.
pub(super) fn open(
    system: &mut System,
    [address, length, method]: [i64; 3],
    command: fn(&[u8]) -> Command,
) -> Result<[i64; 1]> {
    let line: Vec<u8> = copy_out(&mut system.vm, address, length)?;
    if ![READ, WRITE].contains(&method) {
        return Err(Error::new(code::FILE, "file error: a pipe is opened with either `r/o` or `w/o`"));
    }
    let name: String =
        format!("the pipe of `{}`", abridged(line.split(|&byte| byte == 0).next().unwrap_or_default()));
    Ok([system.world.open_pipe(command(&line), name, method == WRITE)?])
}
