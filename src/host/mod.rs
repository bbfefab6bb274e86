//! The outside world: console, files, clock, shell and environment, and the grants that guard them.

pub mod blocks;
mod buffered;
pub mod clock;
pub mod console;
mod directories;
pub mod failure;
pub mod file_kind;
mod files;
pub mod grants;
mod guarded;
pub mod opening;
mod process_tree;
mod read_ahead;
pub mod reading;
pub mod replace;
mod shell;
mod source_files;
pub mod text;
pub mod wait;
mod world;
mod writing;

pub use world::{STDERR, STDIN, STDOUT, World};
