//! The host words that only standard Forth has.

pub mod blocks;
pub mod files;
pub mod interpreter;
pub mod snapshot;
