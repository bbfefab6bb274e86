//! The command line and the terminal. All of it goes through the library's public API,
//! but for two files that need nothing of the library and are compiled into both.

mod console;
mod editor;
#[path = "../platform/file_kind.rs"]
mod file_kind;
mod history;
mod keys;
pub mod options;
pub mod output;
pub mod prompt;
#[path = "../platform/replace.rs"]
mod replace;
pub mod screen;
pub mod shipping;
pub mod signals;
pub mod targets;
pub mod terminal;
