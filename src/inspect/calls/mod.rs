//! The calls that are in progress: finding them on the return stack, and giving them names and places.

pub mod naming;
pub mod walker;
