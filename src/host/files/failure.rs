//! The errors of files and streams.

use std::fmt::Display;
use std::io;

use crate::diagnostic::code;
use crate::diagnostic::error::Error;

pub const NOT_READ: &str = "the program was stopped while the pipe was full, so some output was lost";

/// Creates the error for a failed operation on the file or stream named `what`.
pub fn file_error(verb: &str, what: impl Display, cause: &io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::NotFound => Error::new(code::NOT_FOUND, format!("file not found: {what}")),
        _ => Error::new(code::FILE, format!("file error: cannot {verb} {what}: {cause}")),
    }
}

/// Returns true if the error is one that file words return to the program as an `ior` (I/O result code).
pub fn is_file_error(error: &Error) -> bool {
    matches!(error.code(), code::FILE | code::NOT_FOUND)
}
