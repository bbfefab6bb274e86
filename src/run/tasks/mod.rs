//! Cooperative tasks. The driver and the tiers know only the running task, and a switch swaps it for another.

mod context;
mod requests;
#[cfg(feature = "image")]
mod saving;
pub mod scheduler;
mod switching;
