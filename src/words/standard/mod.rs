//! The host words that only standard Forth has.

pub mod blocks;
pub mod including;
pub mod interpreter;
pub mod snapshot;
