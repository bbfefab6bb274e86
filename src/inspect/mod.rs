//! Tools that look into a machine: help, `see`, backtraces, the checker, the trace, the debugger and the
//! profiler.

pub mod analysis;
pub mod calls;
pub mod check;
pub mod debugger;
pub mod help;
mod listing;
pub mod memory;
pub mod profiler;
pub mod source;
pub mod tools;
pub mod trace;
