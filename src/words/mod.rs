//! The kernel's vocabulary: the primitives that reach outside, built-in constants, and host words.

pub mod arguments;
mod blocks;
pub mod boot_state;
mod common;
pub mod constants;
mod family;
mod floats;
mod groups;
mod heap;
pub mod including;
pub mod kernel;
mod messages;
pub mod operands;
mod reading;
#[cfg(feature = "image")]
mod saving;
mod services;
pub mod snapshot;
mod standard;
mod standard_files;
mod system;
mod tester;

pub use services::serve;
pub(crate) use system::table;
pub use system::{HostWord, Request, System};
