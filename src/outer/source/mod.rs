//! The sources of text, and taking words, strings and comments from them.

pub mod included;
pub mod parse;
#[cfg(feature = "image")]
pub mod saving;
pub mod spanning;
pub mod stack;
pub mod strings;
pub mod text;
