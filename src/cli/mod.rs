//! The command line and the terminal. This code uses only the library's public API.
//! Two files from `platform` need nothing else of the library, and are compiled into the program as well.

pub mod check;
mod console;
pub mod crashes;
mod editor;
#[path = "../platform/file_kind.rs"]
mod file_kind;
mod history;
mod keys;
#[cfg(feature = "lsp")]
pub mod lsp;
pub mod main_word;
pub mod manual_page;
pub mod options;
pub mod output;
mod project;
pub mod prompt;
#[path = "../platform/replace.rs"]
mod replace;
pub mod reporting;
pub mod screen;
pub mod shipping;
pub mod signals;
pub mod targets;
pub mod terminal;
