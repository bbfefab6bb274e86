//! The text interpreter: sources, words, numbers, names and compiling. It never runs a word itself.

pub mod code_space;
mod constructs;
pub mod definitions;
pub mod flag;
pub mod include;
pub mod interpret;
mod names;
mod notes;
pub mod number;
pub mod parse;
mod parts;
pub mod rules;
pub mod search_order;
pub mod source;
mod sources;
pub mod spanning;
pub mod strings;
pub mod structures;
pub mod transients;
pub mod variables;

pub use parts::Outer;
