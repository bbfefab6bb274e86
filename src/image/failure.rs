//! Converts errors to and from their form in an image.

use super::format;
use crate::diagnostic::error::Error;

impl From<&Error> for format::Failure {
    fn from(error: &Error) -> Self {
        Self { code: error.code(), message: error.message().into() }
    }
}

impl From<&format::Failure> for Error {
    fn from(saved: &format::Failure) -> Self {
        Self::new(saved.code, saved.message.clone())
    }
}
