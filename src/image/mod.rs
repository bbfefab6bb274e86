//! Images: a machine as bytes. This is their format; each part of the machine saves and restores itself.

pub mod bounded;
pub mod envelope;
pub mod format;
mod place;

use crate::diagnostic::error::{Error, Result};

/// For an image that is whole, but says what no machine could have saved.
pub fn impossible(what: &str) -> Error {
    Error::setup(format!("the image is damaged: it has an impossible {what}"))
}

/// A number of an image's, which must be at most `limit`.
pub fn at_most(number: u64, limit: usize, what: &str) -> Result<usize> {
    usize::try_from(number).ok().filter(|&number| number <= limit).ok_or_else(|| impossible(what))
}
