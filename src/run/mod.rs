//! Running: the task, which is all that is in progress, and the one loop that drives it.

mod debugging;
mod driver;
mod engine;
#[cfg(feature = "jit")]
mod runtime;
#[cfg(feature = "image")]
mod saving;
mod task;
mod tiers;
mod unwind;
mod watching;

pub use engine::{Engine, Event, Suspension};
pub use task::Task;
