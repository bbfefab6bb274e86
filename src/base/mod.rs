//! Small things that all parts use: work that may wait, cells as indexes, memory that may run out, stop requests, and containing panics.

pub mod attempt;
pub mod cell;
pub mod headroom;
pub mod interrupt;
pub mod panics;
