//! The kernel's vocabulary: the host words, the built-in constants, and the primitives that need the source
//! or the outside world.

pub mod arguments;
pub mod boot_state;
pub mod c;
mod common;
pub mod constants;
mod family;
pub mod groups;
pub mod include;
pub mod kernel;
mod messages;
pub mod operands;
#[cfg(feature = "image")]
mod saving;
mod services;
pub mod standard;
mod system;
mod tester;
pub mod user_area;

pub use messages::HeldErrors;
pub use services::serve;
pub(crate) use system::table;
pub use system::{HostWord, Outcome, System, TaskRequest, ToolRequest};
