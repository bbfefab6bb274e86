//! The outside world: console, files, clock, shell and environment, and the grants that guard them.

pub mod c;
mod captures;
mod clock;
mod commands;
pub mod console;
pub mod files;
mod folder;
pub mod grants;
mod guarded;
pub mod reading;
mod shell;
pub mod source_files;
pub mod text;
mod world;
mod writing;

pub use world::{STDERR, STDIN, STDOUT, World};
