//! The command line and the terminal. All of it goes through the library's public API.

mod console;
mod editor;
mod history;
mod keys;
pub mod options;
pub mod output;
pub mod prompt;
pub mod screen;
pub mod shipping;
pub mod signals;
pub mod terminal;
