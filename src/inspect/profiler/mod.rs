//! The profiler.

pub mod profile;
pub mod sampler;
