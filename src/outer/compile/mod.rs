//! Compiling: appending code, and the definitions and control structures that are open.

pub mod code_space;
pub mod constructs;
pub mod definitions;
#[cfg(feature = "image")]
mod saving;
pub mod scratch;
pub mod structures;
