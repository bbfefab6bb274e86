//! Runs programs. A task holds everything that is in progress, and one loop, the driver, advances it.

mod driver;
mod engine;
mod leniency;
#[cfg(feature = "jit")]
mod native;
#[cfg(feature = "image")]
mod saving;
mod task;
mod tasks;
mod tiers;
mod tools;
mod unwind;

pub use engine::{Engine, Next, Suspension};
#[cfg(all(test, feature = "jit"))]
pub use tools::Tools;
