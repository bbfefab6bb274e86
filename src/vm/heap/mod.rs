//! The heap, which lies above `mem`.

pub mod allocation;
pub mod blocks;
mod gaps;
