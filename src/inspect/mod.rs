//! Looking into a machine: `help`, `see`, `words` and the trace.

pub mod help;
pub mod notes;
mod see;
mod trace;
