//! The words that declare and call C functions, in Gforth's notation.

pub mod callbacks;
mod declaration;
pub mod libraries;
#[cfg(feature = "image")]
mod saving;
pub mod table;
mod wrappers;
