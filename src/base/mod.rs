//! Small things that all parts use: cells as indexes, memory that may run out, stop requests, and containing panics.

pub mod cell;
pub mod headroom;
pub mod interrupt;
pub mod panics;
