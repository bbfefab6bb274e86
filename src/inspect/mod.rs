//! Looking into a machine: help, source and listings, the reports of errors, the checker, the trace, the debugger and the profiler.

pub mod calls;
pub mod check;
pub mod debugger;
pub mod help;
mod listing;
pub mod profiler;
pub mod source;
pub mod tools;
pub mod trace;
