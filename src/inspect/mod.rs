//! Looking into a machine: `help`, `see`, `words`, the trace, and the hints and callers of errors.

pub mod callers;
pub mod help;
pub mod hints;
mod listing;
pub mod manual;
mod see;
pub mod tools;
pub mod trace;
