//! Compiling: appending code, and the definitions and control structures that are open.

pub mod code_space;
pub mod constructs;
pub mod definitions;
pub mod structures;
