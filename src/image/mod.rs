//! The format of images. An image is a whole machine saved as bytes. Each part of the machine saves and
//! restores itself, using the types defined here.

pub mod bounded;
pub mod envelope;
mod failure;
pub mod format;
mod place;

use crate::diagnostic::error::{Error, Result};

/// Creates the error for an image whose checksum is correct, but which holds a value that no machine could
/// have saved.
pub fn impossible(what: &str) -> Error {
    Error::setup(format!("the image is damaged: it has an invalid {what}"))
}

/// Converts a number from an image to a `usize`. Fails if it exceeds `limit`, naming the value as `what`.
pub fn at_most(number: u64, limit: usize, what: &str) -> Result<usize> {
    usize::try_from(number).ok().filter(|&number| number <= limit).ok_or_else(|| impossible(what))
}
