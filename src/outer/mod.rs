//! The text interpreter: sources, words, numbers and compiling.

pub mod compile;
mod hints;
mod include;
mod interpret;
pub mod number;
pub mod parse;
pub mod source;
pub mod strings;
