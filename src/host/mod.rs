//! The outside world: console, files, clock, shell and environment, and the grants that guard them.

mod buffered;
pub mod clock;
pub mod console;
pub mod failure;
mod files;
pub mod grants;
mod guarded;
pub mod opening;
mod process_tree;
mod read_ahead;
mod reading;
pub mod replace;
mod shell;
mod source_files;
pub mod text;
pub mod wait;
mod world;
mod writing;

pub use world::{STDERR, STDIN, STDOUT, World};
