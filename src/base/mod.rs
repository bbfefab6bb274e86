//! Small utilities that all layers use: work that may have to wait, converting cells to indexes, running
//! short of memory, stop requests, and catching panics.

pub mod attempt;
pub mod cell;
pub mod headroom;
pub mod interrupt;
pub mod panics;
