//! Errors and warnings as data: what has gone wrong, and where.

pub mod code;
pub mod error;
pub mod frame;
pub mod place;
mod render;
pub mod report;
pub mod stacks;
pub mod text;
