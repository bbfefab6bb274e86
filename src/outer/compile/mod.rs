//! Compiling: appending code, and the definitions and control structures that are open.

pub mod append;
pub mod code_space;
pub mod constructs;
pub mod definitions;
mod loop_cells;
#[cfg(feature = "image")]
mod saving;
pub mod scratch;
pub mod structures;
