//! The kernel's vocabulary: the primitives that reach outside, built-in constants, and host words.

pub mod arguments;
pub mod boot_state;
mod common;
pub mod constants;
mod family;
pub mod kernel;
mod messages;
pub mod operands;
mod services;
mod standard;
mod standard_files;
mod system;

pub use services::serve;
pub(crate) use system::table;
pub use system::{HostWord, Request, System};
