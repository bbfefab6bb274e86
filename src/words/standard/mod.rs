//! The host words of standard Forth alone.

pub mod blocks;
pub mod files;
pub mod interpreter;
pub mod snapshot;
