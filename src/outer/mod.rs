//! The text interpreter: sources, words, numbers, names and compiling. It never runs a word itself.

pub mod archive;
pub mod code_space;
mod constructs;
pub mod definitions;
pub mod flag;
pub mod include;
pub mod interpret;
pub mod names;
mod notes;
pub mod number;
pub mod parse;
mod parts;
pub mod recorder;
pub mod rules;
#[cfg(feature = "image")]
mod saving;
pub mod search_order;
pub mod source;
pub mod source_map;
mod sources;
pub mod spanning;
pub mod strings;
pub mod structures;
pub mod transients;
pub mod variables;

pub use parts::Outer;
