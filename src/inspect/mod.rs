//! Looking into a machine: help, source and listings, the reports of errors, the checker, the trace, the debugger and the profiler.

pub mod backtrace;
pub mod boot_fit;
pub mod calls;
pub mod check;
pub mod debugger;
mod decompile;
pub mod frames;
pub mod help;
pub mod hints;
mod listing;
pub mod manual;
pub mod profile;
pub mod profiler;
pub mod see;
pub mod tools;
pub mod topics;
pub mod trace;
