//! Reports the error that has ended a program, and chooses the exit status.

use std::env;

use qwc::{Error, ErrorKind};

use super::{screen, signals};

/// Reports an error, and returns the exit status. If the program is a tool with a `name`, then a failure that is not
/// the program's own fault gets only a line for the tool's user.
pub fn report(error: &Error, name: Option<&str>) -> i32 {
    let status: i32 = match error.kind() {
        ErrorKind::Exit(status) => return status,
        ErrorKind::TimedOut if signals::was_terminated() => {
            error
                .later()
                .iter()
                .filter(|later| later.kind() != ErrorKind::TimedOut)
                .for_each(screen::report_error);
            return 1;
        }
        ErrorKind::Interrupted => 130,
        ErrorKind::Setup => 2,
        _ => 1,
    };
    let wants_backtrace: bool =
        env::var_os("QWC_BACKTRACE").is_some_and(|value| !value.is_empty() && value != "0");
    if status == 130 && name.is_some() && !wants_backtrace {
        return status;
    }
    match name.filter(|_| status == 1 && !error.is_fault() && !wants_backtrace) {
        Some(name) => {
            screen::report_plainly(&format!("{name}: {}", without_controls(error.message())));
            error.later().iter().for_each(|later| _ = report(later, Some(name)));
        }
        None => screen::report_error(error),
    }
    status
}

/// A message may quote the program's input, which must not be able to control the terminal.
fn without_controls(message: &str) -> String {
    let shown = |it: char| match it {
        _ if it.is_control() && !matches!(it, '\n' | '\t') => it.escape_default().to_string(),
        _ => it.into(),
    };
    message.chars().map(shown).collect()
}
