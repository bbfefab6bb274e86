//! The text interpreter: sources, words, numbers, names and compiling. It never runs a word itself.

pub mod compile;
mod fallbacks;
pub mod flag;
pub mod interpret;
pub mod map;
pub mod names;
pub mod number;
pub mod rules;
#[cfg(feature = "image")]
mod saving;
pub mod source;
mod state;
pub mod variables;

pub use state::{Outer, Reading};
