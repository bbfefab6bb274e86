//! The public API for programs that embed a machine.

pub mod analyzing;
pub mod builder;
mod c_calls;
mod callbacks;
pub mod data;
mod ending;
mod insight;
mod interlude;
pub mod machine;
pub mod pausing;
mod running;
#[cfg(feature = "image")]
mod saving;
pub mod vocabulary;
